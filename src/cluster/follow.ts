// Waiting for a run's jobs to leave the queue.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { OldnewsError } from '../errors.js';
import { formatRanges } from '../words.js';
import { isOpen, type Run, unfinishedShards } from './run.js';
import { queuedJobs } from './slurm.js';

/** Each look costs the controller something, so they grow further apart as the run goes on. */
const [FIRST_PAUSE, LONGEST_PAUSE] = [500, 60_000];

/** A busy controller often fails to answer for a while. */
const MOST_FAILURES = 10;

/** `onQueue` is told how many shards are waiting or running, whenever that changes. Throws if the run failed. */
export async function follow(run: Run, onQueue?: (shards: number) => void): Promise<void> {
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
