import { writeFileSync } from 'node:fs';
import { follow } from '../cluster/follow.js';
import { type Job, type JobOptions, mergeJob, shardJob } from '../cluster/jobs.js';
import { findRun, openRun, type Run, unfinishedShards } from '../cluster/run.js';
import { queuedJobs, sbatch } from '../cluster/slurm.js';
import { type Damage, UsageError } from '../errors.js';
import { type StoreOptions, storeFolder } from '../store/store.js';
import { stats, storedDamage } from './stats.js';

export interface SlurmOptions extends StoreOptions, JobOptions {
  shards: number;
  /** Submit nothing and write nothing. */
  dryRun?: boolean;
}

export interface SlurmRun {
  /** The name of its jobs, for `squeue --name` and `scancel --name`. */
  name: string;
  /** Where its scripts and logs are. */
  folder: string;
  /** The shards that this call submitted. The others have finished, or are in the queue already. */
  shards: number[];
  /** What this call submitted, with each job's ID, or what a dry run would have. */
  jobs: (Job & { id?: string })[];
  /** Whether the store had everything already. */
  done: boolean;
  /** Follows the run to its end, and gives what it added to the store. Throws if a shard or the merge failed. */
  wait(listeners?: SlurmListeners): Promise<SlurmSummary>;
}

export interface SlurmListeners {
  /** How many shards are still waiting or running. */
  onQueue?: (shards: number) => void;
  onDamage?: (damage: Damage) => void;
}

export type SlurmSummary = Record<'tweets' | 'duplicates' | 'deletes' | 'damaged', number>;

/** Submits a job array of shards, and a merge to follow it. Called again, it submits only what has failed. */
export async function ingestOnSlurm(inputs: readonly string[], options: SlurmOptions): Promise<SlurmRun> {
  if (!Number.isInteger(options.shards) || options.shards < 1) {
    throw new UsageError('--slurm must be a whole number, 1 or more.');
  }
  const run = findRun(inputs, storeFolder(options), options.shards);
  const done = run.state === 'done';
  const submitted = done ? { shards: [], jobs: [] } : await submit(run, options);
  return {
    name: run.name,
    folder: run.folder,
    done,
    ...submitted,
    wait: (listeners) => wait(run, listeners),
  };
}

async function submit(run: Run, options: SlurmOptions): Promise<Pick<SlurmRun, 'shards' | 'jobs'>> {
  // The queue is asked before the stores, so that a shard which ends in between is not taken for failed.
  const queued = run.state === 'open' && !options.dryRun ? await queuedJobs(run.name) : [];
  const shards = unfinishedShards(run, new Set(queued.map(({ task }) => task)));
  const array = shards.length > 0 ? [shardJob(run, shards, options)] : [];
  if (options.dryRun) {
    return {
      shards,
      jobs: [
        ...array,
        mergeJob(
          run,
          array.map(() => 'ARRAY_JOB_ID'),
          options,
        ),
      ],
    };
  }
  if (array.length === 0 && queued.some(({ task }) => task === undefined)) return { shards, jobs: [] };

  if (run.state === 'new') openRun(run);
  const jobs = await Promise.all(array.map(send));
  const after = new Set([...queued, ...jobs].map(({ id }) => id));
  return { shards, jobs: [...jobs, await send(mergeJob(run, [...after], options))] };
}

async function send(job: Job): Promise<Job & { id: string }> {
  writeFileSync(job.path, job.script);
  return { ...job, id: await sbatch(job.args) };
}

async function wait(run: Run, { onQueue, onDamage }: SlurmListeners = {}): Promise<SlurmSummary> {
  if (run.state === 'done') return { tweets: 0, duplicates: 0, deletes: 0, damaged: 0 };
  const before = await stats(run);
  await follow(run, onQueue);
  const after = await stats(run);
  const damage = (await storedDamage(run)).filter(({ input }) => run.files.has(input));
  for (const entry of damage) onDamage?.(entry);
  return {
    tweets: after.tweets - before.tweets,
    duplicates: after.duplicates - before.duplicates,
    deletes: after.deletes - before.deletes,
    damaged: damage.length,
  };
}
