import type { Command } from 'commander';
import type { TopOptions } from '../api/top.js';
import { batchesFor } from '../output/plain-batches.js';
import { addKindOptions, addQueryOption, addSelectionOptions, tableOf } from './count-options.js';
import { addCommonOptions, addHelpNotes, type CommonFlags, wholeNumber } from './options.js';
import { addOutputOptions, chosenFormat, type OutputFlags, writeResult } from './output.js';
import { Reporter } from './reporter.js';

type Flags = TopOptions & CommonFlags & OutputFlags;

export function define(command: Command): void {
  command
    .summary('list the most used or fastest rising hashtags, words or users')
    .description(
      'List the most used hashtags, or terms of another kind, of a window, which by default is the whole store.',
    )
    .option('--top <n>', 'how many terms (default: 20)', wholeNumber(1))
    .option(
      '--rising',
      'list the terms that grew most beyond chance since the window before (default window: the last 24 hours collected)',
    );
  addKindOptions(command);
  addQueryOption(command);
  addSelectionOptions(command);
  addOutputOptions(command);
  addCommonOptions(command);
  addHelpNotes(command, {
    columns:
      'hashtag, count; with --of, the first has the name of that kind. --rising adds count_before; change, in share of the tweets collected (1 is a doubling; empty for a new term); and least_change, the part of it that chance cannot explain, by which rows are ordered.',
    memory:
      'Little. With --rising, or a list that reaches down to rare terms, about 50 bytes for each term of the window.',
    examples: [
      'oldnews top --since 2019 --until 2020 --lang en',
      'oldnews top --of domain --query vaccine',
      'oldnews top --of word --rising',
    ],
  });
  command.action(run);
}

async function run(flags: Flags): Promise<void> {
  const format = chosenFormat(flags);
  const reporter = new Reporter(flags);
  const { readTop } = await import('../answers/top.js');
  const rows = await readTop({ ...flags, ...reporter.listeners });
  reporter.clearProgress();
  const table = { name: tableOf(flags.rising ? 'rising' : 'top', flags.of), key: [flags.of ?? 'hashtag'] };
  await writeResult(batchesFor(format, [rows]), flags, table);
}
