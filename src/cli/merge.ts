import { type Command, Option } from 'commander';
import type { MergeOptions } from '../api/merge.js';
import { formatCount, plural } from '../words.js';
import { addCommonOptions, addHelpNotes, type CommonFlags } from './options.js';
import { Reporter } from './reporter.js';
import { addSummaryOption, printSummary, type SummaryFlags } from './summary.js';

type Flags = MergeOptions & CommonFlags & SummaryFlags & { endRun?: string };

const FATES = ['linked', 'copied', 'rewritten', 'skipped'] as const;

export function define(command: Command): void {
  command
    .summary('join stores into one')
    .description(
      'Add stores to the one that --store names, keeping the first copy of each tweet. The sources stay as they are. It can be stopped and run again.',
    )
    .argument('<store...>', 'the stores to take from')
    .option('--allow-partial', 'merge what there is, although a shard is unfinished or missing')
    // The merge job of "ingest --slurm" passes this.
    .addOption(new Option('--end-run <folder>', "then remove that run's shards").hideHelp())
    .action(run);
  addSummaryOption(command);
  addCommonOptions(command);
  addHelpNotes(command, {
    columns:
      'With --format json: stores; the rows that were added (tweets, deletes), left out (duplicates) and removed (dropped); and the files that were linked, copied, rewritten and skipped.',
    memory: 'Fixed: one file at a time, and only those that overlap another are read.',
    examples: ['oldnews merge shards/* --store twitter', 'oldnews merge laptop-store --store twitter'],
  });
}

async function run(sources: string[], flags: Flags): Promise<void> {
  const { merge } = await import('../api/merge.js');
  const reporter = new Reporter(flags);
  const result = await merge(sources, { ...flags, ...reporter.listeners });
  if (flags.endRun) (await import('../cluster/run.js')).endRun(flags.endRun, flags);
  const { stores, tweets, duplicates, deletes, dropped } = result;
  const fates = FATES.filter((fate) => result[fate] > 0).map(
    (fate) => `${formatCount(result[fate])} ${fate}`,
  );
  const sentences = [
    `Merged ${plural(stores, 'store')}: ${plural(tweets, 'new tweet')}, ${plural(duplicates, 'duplicate')} and ${plural(deletes, 'delete')}.`,
    fates.length > 0 && `Files: ${fates.join(', ')}.`,
    dropped > 0 && `Dropped ${plural(dropped, 'tweet')} that a source had dropped.`,
  ];
  printSummary(reporter, flags, result, sentences.filter(Boolean).join(' '));
}
