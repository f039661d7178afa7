// The two jobs of a run, as scripts and the options to submit them with.
import { join } from 'node:path';
import { quote, split } from 'shlex';
import { UsageError } from '../errors.js';
import type { RunOptions } from '../ingest/run.js';
import { packageFile } from '../package-files.js';
import { type TableOptions, tableSettingsOf } from '../tweet/table/options.js';
import { formatRanges } from '../words.js';
import type { Run } from './run.js';

export interface JobOptions
  extends Pick<RunOptions, 'jobs' | 'bzip2' | 'partSize'>,
    Omit<TableOptions, 'header'> {
  /** Options for sbatch, as they would be typed: `'--partition=long --time=12:00:00'`. */
  sbatch?: string | readonly string[];
  /** Have each shard index every kind of term, and not only hashtags. */
  index?: boolean;
}

export interface Job {
  /** Where its script is kept. */
  path: string;
  script: string;
  /** For sbatch, ending in `path`. */
  args: string[];
}

/** The same Node and the same oldnews as here, which the shared file system brings to every node. */
const OLDNEWS = [process.execPath, packageFile('bin/oldnews.js')].map(quote).join(' ');

export function shardJob(run: Run, numbers: number[], options: JobOptions): Job {
  const { jobs, bzip2, partSize, index } = options;
  const { map = {}, timezone, dateOrder } = tableSettingsOf(options);
  const words = [
    `exec ${OLDNEWS} ingest --allow-damage`,
    `--shard "$SLURM_ARRAY_TASK_ID"/${run.total}`,
    `--store ${quote(run.open)}/"$SLURM_ARRAY_TASK_ID"`,
    `--jobs ${jobs ?? '"$SLURM_CPUS_ON_NODE"'}`,
    ...(bzip2 ? [`--bzip2 ${quote(bzip2)}`] : []),
    ...(partSize ? [`--part-size ${Math.ceil(partSize / 1024)}`] : []),
    ...Object.entries(map).map((pair) => `--map ${quote(pair.join('='))}`),
    ...(timezone ? [`--timezone=${quote(timezone)}`] : []),
    ...(dateOrder ? [`--date-order ${dateOrder}`] : []),
    ...(index ? ['--index'] : []),
    ...run.inputs.map(quote),
  ];
  return jobOf(
    run,
    'shard',
    [words.join(' \\\n  ')],
    [
      ...(jobs ? [`--cpus-per-task=${jobs}`] : []),
      `--output=${outputPattern(run.folder, 'shard-%a.log')}`,
      ...userOptions(options),
      `--array=${formatRanges(numbers)}`,
    ],
  );
}

/**
 * It follows the jobs in `after` however they end. Were it to wait for their success, one failed shard would leave
 * it in the queue for ever; this way it names the shard in its log.
 */
export function mergeJob(run: Run, after: string[], options: JobOptions): Job {
  const lines = [
    `cd ${quote(run.folder)}`,
    '# An earlier merge job may have done it all.',
    '[[ -d open ]] || exit 0',
    `${OLDNEWS} merge open/{1..${run.total}} --store ${quote(run.store)} \\`,
    '  --end-run .',
  ];
  return jobOf(run, 'merge', lines, [
    `--output=${outputPattern(run.folder, 'merge.log')}`,
    ...userOptions(options),
    ...(after.length > 0 ? [`--dependency=afterany:${after.join(':')}`] : []),
  ]);
}

export const SCRIPT_HEAD = '#!/usr/bin/env bash\nset -eu\n';

function jobOf(run: Run, name: string, lines: string[], options: string[]): Job {
  const path = join(run.folder, `${name}.sbatch`);
  const script = `${SCRIPT_HEAD}${lines.join('\n')}\n`;
  return { path, script, args: [`--job-name=${run.name}`, '--open-mode=append', ...options, path] };
}

/** Slurm expands each % of a path, unless the path has a backslash: then it expands none, and shards share a log. */
function outputPattern(folder: string, name: string): string {
  return join(folder.includes('\\') ? folder.replaceAll('\\', '\\\\') : folder.replaceAll('%', '%%'), name);
}

const OURS = /^(--(array|job-name|wait|wrap)(=|$)|-[aJW])/;

function userOptions({ sbatch = [] }: JobOptions): string[] {
  const words = [sbatch].flat().flatMap((text) => {
    try {
      return split(text);
    } catch {
      throw new UsageError(`--sbatch ${text}: a quote is not closed.`);
    }
  });
  const clash = words.find((word) => OURS.test(word));
  if (clash)
    throw new UsageError(`--sbatch cannot take ${clash}, which oldnews sees to itself. Leave it out.`);
  // sbatch would take a bare word for the script to run.
  if (words.length > 0 && !words[0].startsWith('-')) {
    throw new UsageError(`--sbatch takes options, such as --partition=long, and "${words[0]}" is not one.`);
  }
  return words;
}
