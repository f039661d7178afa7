// What `filter` and `dedupe` share: they read standard input by default, and pass its lines through.
import { isatty } from 'node:tty';
import type { Command } from 'commander';
import { isLive } from '../input/sources.js';
import { addCommonOptions, addInputOptions, duration, type InputFlags } from './options.js';
import { addOutputOptions, type OutputFlags, writeBytes, writesToTerminal } from './output.js';
import { Reporter } from './reporter.js';
import { stopSignal } from './signals.js';

export type PipeFlags = InputFlags & OutputFlags;

export function addPipeOptions(command: Command): void {
  command
    .argument('[input...]', 'files, folders or - for standard input, which is the default')
    .option('--trigger <duration>', 'write this often, such as 10s (default: within a second)', duration);
  addOutputOptions(command);
  addInputOptions(command);
  addCommonOptions(command);
}

export function openPipe(inputs: string[], flags: PipeFlags) {
  const live = isLive(inputs);
  // The commands of a pipeline share one terminal, and would draw their progress over each other's.
  const reporter = new Reporter(flags, { progress: !live && !writesToTerminal(flags) });
  if (inputs.includes('-') && isatty(0))
    reporter.note('Reading what you type, until Ctrl-D. See --help for inputs.');
  // A file's result is wrong if it is cut short, but stopping is the only way that a pipe may ever end.
  return { live, reporter, options: { ...reporter.listeners, signal: live ? stopSignal() : undefined } };
}

export function writeLines(lines: AsyncIterable<Uint8Array>, flags: OutputFlags): Promise<void> {
  return writeBytes(flags, async (destination) => {
    for await (const chunk of lines) await destination.write(chunk);
  });
}
