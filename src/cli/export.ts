import type { Command } from 'commander';
import type { ExportOptions } from '../api/export.js';
import { batchesFor } from '../output/plain-batches.js';
import { TWEET_COLUMN_NAMES } from '../tweet/columns.js';
import { plural } from '../words.js';
import { addFilterOptions, addQueryOption } from './count-options.js';
import { addCommonOptions, addHelpNotes, type CommonFlags, wholeNumber } from './options.js';
import {
  addOutputOptions,
  chosenFormat,
  type OutputFlags,
  writeBytes,
  writeResult,
  writesToStream,
} from './output.js';
import { Reporter } from './reporter.js';

export type ExportFlags = ExportOptions & CommonFlags & OutputFlags;

export function define(command: Command): void {
  command
    .summary("write the store's tweets out")
    .description("Write the store's tweets that meet every condition given, by default as NDJSON.");
  addQueryOption(command);
  addExportOptions(command);
  addHelpNotes(command, {
    columns: `${TWEET_COLUMN_NAMES.join(', ')}.`,
    memory:
      'Two files of the store for each of --jobs. --exclude-deleted adds about 12 bytes a deleted tweet.',
    examples: [
      'oldnews export --hashtag rain --since 2019-08-01 -o rain.xlsx',
      'oldnews export --tweets dataset-ids.txt --missing gone.txt > dataset.ndjson',
      'oldnews export --lang en --exclude-deleted --ids > ids.txt',
    ],
  });
  command.action((flags: ExportFlags) => writeTweets(flags, 'Exported'));
}

export function addExportOptions(command: Command): void {
  addFilterOptions(command);
  command
    .option('--limit <n>', 'stop after this many tweets', wholeNumber(1))
    .option('--ids', 'write a bare list of tweet IDs, one a line')
    .option('--exclude-deleted', 'leave out tweets for which the store holds a delete notice');
  addOutputOptions(command);
  addCommonOptions(command);
}

export async function writeTweets(flags: ExportFlags, verb: string): Promise<void> {
  const format = chosenFormat(flags);
  const reporter = new Reporter(flags, { progress: !writesToStream(flags) });
  const { readStoredTweets } = await import('../answers/export.js');
  const results = readStoredTweets({ ...flags, ...reporter.listeners });
  const tweets =
    flags.ids && !format
      ? await writeBytes(flags, async (destination) => {
          let count = 0;
          for await (const { length, columns } of results) {
            count += length;
            if (length > 0) await destination.write(`${columns.id.values?.join('\n')}\n`);
          }
          return count;
        })
      : await writeResult(batchesFor(format, results), flags, {
          format: 'ndjson',
          name: 'tweets',
          key: ['id'],
        });
  reporter.note(`${verb} ${plural(tweets, 'tweet')}.`);
}
