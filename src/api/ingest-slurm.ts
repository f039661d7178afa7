import { findRun } from '../cluster/run.js';
import {
  type SlurmListeners,
  type SlurmSummary,
  type SubmitOptions,
  type Submitted,
  submit,
  wait,
} from '../cluster/submit.js';
import { UsageError } from '../errors.js';
import { type StoreOptions, storeFolder } from '../store/store.js';

export interface SlurmOptions extends StoreOptions, SubmitOptions {
  shards: number;
}

export interface SlurmRun extends Submitted {
  /** The name of its jobs, for `squeue --name` and `scancel --name`. */
  name: string;
  /** Where its scripts and logs are. */
  folder: string;
  /** Whether the store had everything already. */
  done: boolean;
  /** Follows the run to its end, and gives what it added to the store. Throws if a shard or the merge failed. */
  wait(listeners?: SlurmListeners): Promise<SlurmSummary>;
}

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
