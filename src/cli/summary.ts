// How a command that has no rows to print says what it did: a sentence for people, or an object for scripts.
import { type Command, Option } from 'commander';
import type { Reporter } from './reporter.js';

export interface SummaryFlags {
  format?: 'json';
}

export function addSummaryOption(command: Command): void {
  command.addOption(new Option('--format <format>', 'print the summary on stdout').choices(['json']));
}

export function printSummary(
  reporter: Reporter,
  flags: SummaryFlags,
  result: object,
  sentence: string,
): void {
  reporter.clearProgress();
  if (flags.format) process.stdout.write(`${JSON.stringify(result)}\n`);
  else reporter.note(sentence);
}
