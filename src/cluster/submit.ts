// A run on Slurm is a job array of shards, each ingesting into a store of its own, and a job that merges them. This
// file submits those jobs and waits for them. plan.ts shares out the inputs, run.ts keeps what a rerun needs to know,
// and jobs.ts writes the scripts.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Damage, OldnewsError } from '../errors.js';
import { publishFile } from '../owned-files.js';
import { listDamage } from '../store/damage.js';
import { complaintOfUnknownFiles } from '../store/staging.js';
import { askCatalog } from '../store/store.js';
import { totalsOf } from '../store/totals.js';
import { warnOfLostColumns } from '../store/upgrade.js';
import { formatRanges } from '../words.js';
import { type Job, type JobOptions, mergeJob, SCRIPT_HEAD, shardJob } from './jobs.js';
import { isOpen, openRun, type Run, unfinishedShards } from './run.js';
import { queuedJobs, sbatch } from './slurm.js';

export interface SubmitOptions extends JobOptions {
  /** Submit nothing and write nothing. */
  dryRun?: boolean;
  onWarning?: (message: string) => void;
}

export interface Submitted {
  /** The shards that this call submitted. The others have finished, or are in the queue already. */
  shards: number[];
  /** What this call submitted, with each job's ID, or what a dry run would have. */
  jobs: (Job & { id?: string })[];
}

export interface SlurmListeners {
  /** How many shards are still waiting or running. */
  onQueue?: (shards: number) => void;
  onDamage?: (damage: Damage) => void;
}

export type SlurmSummary = Record<'tweets' | 'duplicates' | 'deletes' | 'damaged', number>;

/** Submits the shards that are neither finished nor in the queue, and a merge to follow them. */
export async function submit(run: Run, options: SubmitOptions): Promise<Submitted> {
  // The queue is asked before the stores, so that a shard which ends in between is not taken for failed.
  const queued = run.state === 'open' && !options.dryRun ? await queuedJobs(run.name) : [];
  const shards = unfinishedShards(run, new Set(queued.map(({ task }) => task)));
  const array = shards.length > 0 ? [shardJob(run, shards, options)] : [];
  if (options.dryRun) {
    const after = array.map(() => 'ARRAY_JOB_ID');
    return { shards, jobs: [...array, mergeJob(run, after, options)] };
  }
  if (array.length === 0 && queued.some(({ task }) => task === undefined)) return { shards, jobs: [] };

  if (run.state === 'new') openRun(run);
  // The merge would meet these only hours later, and tell only its log.
  askCatalog(run, (_, store) => {
    const complaint = complaintOfUnknownFiles(store);
    if (complaint) throw new OldnewsError(complaint);
    warnOfLostColumns(store, options);
  });
  const jobs = await Promise.all(array.map(send));
  const after = new Set([...queued, ...jobs].map(({ id }) => id));
  return { shards, jobs: [...jobs, await send(mergeJob(run, [...after], options))] };
}

async function send(job: Job): Promise<Job & { id: string }> {
  publishFile(job.path, job.script, (path) => readFileSync(path, 'utf8').startsWith(SCRIPT_HEAD));
  return { ...job, id: await sbatch(job.args) };
}

/** Follows a run to its end, and gives what it added to the store. */
export async function wait(run: Run, { onQueue, onDamage }: SlurmListeners = {}): Promise<SlurmSummary> {
  if (run.state === 'done') return { tweets: 0, duplicates: 0, deletes: 0, damaged: 0 };
  const before = askCatalog(run, totalsOf);
  await follow(run, onQueue);
  const after = askCatalog(run, totalsOf);
  const damage = askCatalog(run, listDamage).filter(({ input }) => run.files.has(input));
  for (const entry of damage) onDamage?.(entry);
  return {
    tweets: after.tweets - before.tweets,
    duplicates: after.duplicates - before.duplicates,
    deletes: after.deletes - before.deletes,
    damaged: damage.length,
  };
}

/** Each look costs the controller something, so they grow further apart as the run goes on. */
const [FIRST_PAUSE, LONGEST_PAUSE] = [500, 60_000];

/** A busy controller often fails to answer for a while. */
const MOST_FAILURES = 10;

/** `onQueue` is told how many shards are waiting or running, whenever that changes. Throws if the run failed. */
async function follow(run: Run, onQueue?: (shards: number) => void): Promise<void> {
  const started = Date.now();
  for (let failures = 0, told = run.total; ; ) {
    const jobs = await queuedJobs(run.name).catch((error) => {
      if (++failures === MOST_FAILURES) throw error;
    });
    if (jobs?.length === 0) break;
    if (jobs) {
      const shards = jobs.filter(({ task }) => task !== undefined).length;
      if (shards !== told) onQueue?.(shards);
      [failures, told] = [0, shards];
    }
    await sleep(Math.min(FIRST_PAUSE + (Date.now() - started) / 20, LONGEST_PAUSE));
  }
  if (!isOpen(run)) return;

  const failed = unfinishedShards(run);
  const what =
    failed.length === 0
      ? 'the merge'
      : `shard${failed.length > 1 ? 's' : ''} ${formatRanges(failed)} of ${run.total}`;
  const log = join(run.folder, failed.length === 0 ? 'merge.log' : `shard-${failed[0]}.log`);
  throw new OldnewsError(
    `${what} did not finish: see ${log}. Run the same command again to do only what remains.`,
  );
}
