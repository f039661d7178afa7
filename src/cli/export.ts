import type { Command } from 'commander';
import type { ExportOptions } from '../api/export.js';
import { TWEET_COLUMN_NAMES } from '../tweet/columns.js';
import { plural } from '../words.js';
import { addFilterOptions } from './filter-options.js';
import { addCommonOptions, addHelpNotes, type CommonFlags } from './options.js';
import { addOutputOptions, chosenFormat, type OutputFlags, writeBytes, writeResult } from './output.js';
import { Reporter } from './reporter.js';

type Flags = ExportOptions & CommonFlags & OutputFlags;

export function define(command: Command): void {
  command
    .summary("write the store's tweets out")
    .description("Write the store's tweets that meet every condition given, by default as NDJSON.");
  addFilterOptions(command);
  command
    .option('--ids', 'write a bare list of tweet IDs, one a line')
    .option('--exclude-deleted', 'leave out tweets for which the store holds a delete notice');
  addOutputOptions(command);
  addCommonOptions(command);
  addHelpNotes(command, {
    columns: `${TWEET_COLUMN_NAMES.join(', ')}.`,
    memory: 'One file of the store at a time. --exclude-deleted adds about 12 bytes a deleted tweet.',
    examples: [
      'oldnews export --hashtag rain --since 2019-08-01 -o rain.xlsx',
      'oldnews export --lang en --exclude-deleted --ids > ids.txt',
    ],
  });
  command.action(run);
}

async function run(flags: Flags): Promise<void> {
  const reporter = new Reporter(flags, { progress: false });
  const { exportTweets } = await import('../api/export.js');
  const batches = exportTweets({ ...flags, ...reporter.listeners });
  const tweets =
    flags.ids && !chosenFormat(flags)
      ? await writeBytes(flags, async (destination) => {
          let count = 0;
          for await (const batch of batches) {
            count += batch.numRows;
            if (batch.numRows > 0) await destination.write(`${batch.getChild('id')?.toArray().join('\n')}\n`);
          }
          return count;
        })
      : await writeResult(batches, flags, { format: 'ndjson', name: 'tweets', key: ['id'] });
  reporter.note(`Exported ${plural(tweets, 'tweet')}.`);
}
