// Reading a pipe that may never end.
import { UsageError } from '../errors.js';
import { toDuration } from '../time.js';
import { unlessDue } from '../workers/unless-due.js';

export interface TriggerOptions {
  /** Deliver records this often, such as `10s`, in place of as they come. A number is milliseconds. */
  trigger?: number | string;
  signal?: AbortSignal;
}

/** How long a reader may wait for more of a pipe before it hands over what it has. */
const LATENCY = 100;

/** This much is delivered without waiting for the trigger, so that memory does not grow with it. */
const MOST_HELD = 64 << 20;

/** Reads in micro-batches. Nothing is read while the caller is busy, so a slow reader holds the source back. */
export async function* atTriggers<T extends { size: number }>(
  read: (pace: { latency: number; signal: AbortSignal }) => AsyncGenerator<T>,
  options: TriggerOptions,
): AsyncGenerator<T> {
  const trigger = toDuration(options.trigger ?? 0);
  if (!(trigger >= 0)) throw new UsageError('--trigger cannot be negative.');
  const stop = new AbortController();
  const signal = AbortSignal.any([stop.signal, ...(options.signal ? [options.signal] : [])]);
  const source = read({ latency: Math.min(trigger || LATENCY, LATENCY), signal });

  const held: T[] = [];
  let size = 0;
  let due = 0;
  try {
    for (let next = source.next(); ; ) {
      const result = await (held.length > 0 ? unlessDue(next, due) : next);
      if (result?.done) break;
      if (result) {
        if (held.length === 0) [size, due] = [0, performance.now() + trigger];
        held.push(result.value);
        size += result.value.size;
      }
      if (!result || size > MOST_HELD || performance.now() >= due) yield* held.splice(0);
      if (result) next = source.next();
    }
    yield* held;
  } catch (error) {
    yield* held;
    throw error;
  } finally {
    // A read may be waiting on a silent pipe, and would hold up the return for ever.
    stop.abort();
    await source.return(undefined);
  }
}
