import type { Command } from 'commander';
import type { IngestSummary } from '../api/ingest.js';
import { formatDuration, plural } from '../words.js';
import { EXIT } from './exit.js';
import { addClusterOptions, type IngestFlags, runOnSlurm } from './ingest-cluster.js';
import { addCommonOptions, addHelpNotes, addInputOptions, wholeNumber } from './options.js';
import { Reporter } from './reporter.js';
import { statusAfter, stopSignal } from './signals.js';
import { addSummaryOption, printSummary } from './summary.js';

export function define(command: Command): void {
  command
    .summary('read archives into the store')
    .description(
      'Read archives and tables of tweets into the store: Parquet, one row for each tweet ID. Containers, compression and dialects are told from the bytes. Run it again, or after an interruption, and it does only what remains.',
    )
    .argument('<input...>', 'files, folders, or - for standard input')
    .option('--part-size <kB>', 'uncompressed data to gather for each file (default: 32768)', wholeNumber(1))
    .option('--index', 'build the search index too')
    .action(run);
  addInputOptions(command);
  addClusterOptions(command);
  addSummaryOption(command);
  addCommonOptions(command);
  addHelpNotes(command, {
    columns:
      'With --format json, for this run: tweets (rows stored), duplicates, deletes, notices, blankLines, damaged, repaired, alreadyRead, complete, madeIds, smallIds, zonelessTimes, repairedTexts, truncated, badFields, tables, passedOver.',
    memory: 'A few hundred MB for each of --jobs, whatever the size of the input or the store.',
    examples: [
      'oldnews ingest archives/',
      'oldnews ingest tweets.csv --map text=Body,created_at=When',
      'cat 2019-08-01.tar | oldnews ingest - --store august',
    ],
  });
}

async function run(inputs: string[], flags: IngestFlags): Promise<void> {
  const partSize = flags.partSize && flags.partSize * 1024;
  if (flags.slurm) return runOnSlurm(inputs, flags.slurm, { ...flags, partSize });
  const signal = stopSignal();
  const { ingest } = await import('../api/ingest.js');
  const reporter = new Reporter(flags);
  // With --format, the findings are in the summary.
  const listeners = { ...reporter.listeners, ...(flags.format && { onFindings: undefined }) };
  const summary = await ingest(inputs, { ...flags, ...listeners, partSize, signal });

  const { tweets, duplicates, deletes, notices, damaged, alreadyRead, complete, tables } = summary;
  if (!complete) process.exitCode = statusAfter(signal);
  else if (
    !flags.shard &&
    tweets + duplicates + deletes + notices + damaged + alreadyRead + tables.length === 0
  )
    process.exitCode = EXIT.failed;
  printSummary(reporter, flags, summary, [account(summary), ...advice(summary, flags)].join('\n'));
}

function account({
  tweets,
  duplicates,
  deletes,
  notices,
  damaged,
  repaired,
  alreadyRead,
}: IngestSummary): string {
  const others = [
    duplicates && `${plural(duplicates, 'duplicate')} dropped`,
    deletes && plural(deletes, 'delete notice'),
    notices && plural(notices, 'other notice'),
    damaged && `${plural(damaged, 'damaged place')} skipped`,
    repaired && `${plural(repaired, 'damaged place')} made good`,
    alreadyRead && `${plural(alreadyRead, 'input')} read before`,
  ].filter(Boolean);
  const stored = `Stored ${plural(tweets, 'tweet')} in ${formatDuration(performance.now())}`;
  return others.length > 0 ? `${stored} (${others.join(', ')}).` : `${stored}.`;
}

function advice({ tweets, damaged, complete }: IngestSummary, { store, shard }: IngestFlags): string[] {
  const command = (words: string) => `"oldnews ${words}${store ? ` --store ${store}` : ''}"`;
  if (!complete) return ['Stopped. Run the same command again to go on.'];
  return [
    ...(damaged > 0 ? [`${command('stats --damage')} lists the damage.`] : []),
    ...(shard ? ['When every shard has ended, join their stores with "oldnews merge".'] : []),
    ...(tweets > 0 && !shard
      ? [`Next, try ${command('top')}, ${command('search <words>')} or ${command('trend <tag>')}.`]
      : []),
  ];
}
