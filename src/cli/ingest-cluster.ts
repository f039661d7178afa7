// The options of `ingest` that spread it over a cluster.
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { SlurmOptions, SlurmRun } from '../api/ingest-slurm.js';
import type { ShardChoice } from '../cluster/shard.js';
import { UsageError } from '../errors.js';
import { formatRanges, plural } from '../words.js';
import { type InputFlags, wholeNumber } from './options.js';
import { Reporter } from './reporter.js';
import { printSummary, type SummaryFlags } from './summary.js';

export interface IngestFlags
  extends Pick<SlurmOptions, 'sbatch' | 'dryRun' | 'partSize'>,
    InputFlags,
    SummaryFlags {
  shard?: ShardChoice;
  slurm?: number;
  wait?: boolean;
}

export function addClusterOptions(command: Command): void {
  const again = (text: string, earlier: string[] = []) => [...earlier, text];
  command
    .option(
      '--shard <i/n>',
      'read only share I of N of the inputs, for "oldnews merge" to join later',
      shardOf,
    )
    .addOption(
      new Option('--slurm <n>', 'submit N shards to Slurm as a job array, and a merge to follow them')
        .argParser(wholeNumber(1))
        .conflicts('shard'),
    )
    .option(
      '--sbatch <options>',
      "with --slurm: options for sbatch, as '--partition=long --time=8:00:00'",
      again,
    )
    .option('--wait', 'with --slurm: follow the jobs to their end')
    .addOption(
      new Option('--dry-run', 'with --slurm: print the scripts, and submit nothing').conflicts('wait'),
    )
    .hook('preAction', () => {
      const { slurm, sbatch, wait, dryRun } = command.opts<IngestFlags>();
      const stray = (sbatch && '--sbatch') || (wait && '--wait') || (dryRun && '--dry-run');
      if (stray && !slurm) throw new UsageError(`${stray} goes only with --slurm.`);
    });
}

function shardOf(text: string): ShardChoice {
  const [number, total] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (number >= 1 && number <= total) return { number, total };
  throw new InvalidArgumentError('Write it as I/N, such as 2/8, with I from 1 to N.');
}

export async function runOnSlurm(inputs: string[], shards: number, flags: IngestFlags): Promise<void> {
  const [{ ingestOnSlurm }, { join }] = await Promise.all([
    import('../api/ingest-slurm.js'),
    import('shlex'),
  ]);
  const reporter = new Reporter(flags);
  const run = await ingestOnSlurm(inputs, { ...flags, shards, onWarning: reporter.listeners.onWarning });
  if (flags.dryRun && !run.done) {
    const listings = run.jobs.map(
      ({ args, script }) => `${script}${`sbatch ${join(args)}`.replace(/^/gm, '# ')}\n`,
    );
    process.stdout.write(listings.join('\n'));
    return;
  }
  if (!flags.wait) {
    const { name, folder, done } = run;
    const result = { name, folder, done, shards: run.shards, jobs: run.jobs.map(({ id }) => id) };
    return printSummary(reporter, flags, result, account(run, shards, flags));
  }

  reporter.note(account(run, shards, flags));
  const onQueue = (left: number) => reporter.note(left > 0 ? `${plural(left, 'shard')} to go.` : 'Merging.');
  const summary = await run.wait({ ...reporter.listeners, onQueue });
  const { tweets, duplicates, deletes } = summary;
  const stored = `Stored ${plural(tweets, 'tweet')} (${plural(duplicates, 'duplicate')} dropped, ${plural(deletes, 'delete notice')}).`;
  printSummary(reporter, flags, summary, stored);
}

function account(
  { name, folder, done, shards, jobs }: SlurmRun,
  total: number,
  { wait }: IngestFlags,
): string {
  if (done) return 'The store has all of these inputs already, so nothing was submitted.';
  const array =
    shards.length > 0
      ? `shard${shards.length > 1 ? 's' : ''} ${formatRanges(shards)} of ${total} as job ${jobs[0].id}, and `
      : '';
  return [
    jobs.length > 0
      ? `Submitted ${array}the merge as job ${jobs.at(-1)?.id}.`
      : 'What remains is in the queue already.',
    wait
      ? `Ctrl-C stops waiting; "scancel --name ${name}" stops the jobs.`
      : `Follow with "squeue --name ${name}", or run this again with --wait. Running it again redoes only what failed.`,
    `Logs are in ${folder}`,
  ].join('\n');
}
