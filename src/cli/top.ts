import type { Command } from 'commander';
import type { TopOptions } from '../api/top.js';
import { batchFor } from '../output/plain-view.js';
import { addSelectionOptions } from './count-options.js';
import { addCommonOptions, addHelpNotes, type CommonFlags, wholeNumber } from './options.js';
import { addOutputOptions, chosenFormat, type OutputFlags, writeResult } from './output.js';
import { Reporter } from './reporter.js';

type Flags = TopOptions & CommonFlags & OutputFlags;

export function define(command: Command): void {
  command
    .summary('list the most used or fastest rising hashtags')
    .description('List the most used hashtags of a window, which by default is the whole store.')
    .option('--top <n>', 'how many tags (default: 20)', wholeNumber(1))
    .option(
      '--rising',
      'list the tags that grew most beyond chance since the window before (default window: the last 24 hours collected)',
    );
  addSelectionOptions(command);
  addOutputOptions(command);
  addCommonOptions(command);
  addHelpNotes(command, {
    columns:
      'hashtag, count. --rising adds count_before; change, in share of the tweets collected (1 is a doubling; empty for a new tag); and least_change, the part of it that chance cannot explain, by which rows are ordered.',
    memory:
      'Little. With --rising, or a list that reaches down to rare tags, about 50 bytes for each tag of the window.',
    examples: ['oldnews top --since 2019 --until 2020 --lang en', 'oldnews top --rising --since 2019-08-01'],
  });
  command.action(run);
}

async function run(flags: Flags): Promise<void> {
  const format = chosenFormat(flags);
  const reporter = new Reporter(flags);
  const { readTop } = await import('../api/top.js');
  const { layout, rows } = await readTop({ ...flags, ...reporter.listeners });
  reporter.clearProgress();
  const batch = await batchFor(format, layout, rows);
  await writeResult([batch], flags, { name: flags.rising ? 'rising' : 'top', key: ['hashtag'] });
}
