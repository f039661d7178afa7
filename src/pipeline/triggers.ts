// Reading a pipe that may never end.
import { UsageError } from '../errors.js';
import { toDuration } from '../time.js';
import { unlessDue } from '../workers/unless-due.js';

export interface TriggerOptions {
  /** Deliver records this often, such as `10s`, in place of as they come. A number is milliseconds. */
  trigger?: number | string;
  signal?: AbortSignal;
}

/** Starts reading. With a latency, it waits no longer than that for more of a pipe before it hands over what it has. */
type Read<T> = (pace: { latency?: number; signal: AbortSignal }) => AsyncGenerator<T>;

const LATENCY = 100;

/** This much is delivered without waiting for the trigger, so that memory does not grow with it. */
const MOST_HELD = 64 << 20;

export const TRIGGER = Symbol('trigger');

/**
 * Gives what is read as it comes, and TRIGGER once the first thing since the last has waited that long. Nothing is
 * read while the caller is busy, so a slow reader holds the source back.
 */
export async function* withTriggers<T>(
  read: Read<T>,
  options: TriggerOptions,
): AsyncGenerator<T | typeof TRIGGER> {
  const trigger = toDuration(options.trigger ?? 0);
  if (!(trigger >= 0)) throw new UsageError('--trigger cannot be negative.');
  const stop = new AbortController();
  const source = read({
    // Only with no latency is compressed input held back until its checksum has passed.
    latency: trigger === Infinity ? undefined : Math.min(trigger || LATENCY, LATENCY),
    signal: AbortSignal.any([stop.signal, ...(options.signal ? [options.signal] : [])]),
  });
  let due = Infinity;
  try {
    for (let next = source.next(); ; ) {
      const result = await unlessDue(next, due);
      if (result?.done) return;
      if (result) {
        due = Math.min(due, performance.now() + trigger);
        yield result.value;
      }
      if (!result || performance.now() >= due) {
        due = Infinity;
        yield TRIGGER;
      }
      if (result) next = source.next();
    }
  } finally {
    // A read may be waiting on a silent pipe, and would hold up the return for ever.
    stop.abort();
    await source.return(undefined);
  }
}

/** Reads in micro-batches: what has come is held until its trigger. */
export async function* atTriggers<T extends { size: number }>(
  read: Read<T>,
  options: TriggerOptions,
): AsyncGenerator<T> {
  const held: T[] = [];
  let size = 0;
  try {
    for await (const item of withTriggers(read, options)) {
      if (item !== TRIGGER) {
        held.push(item);
        size += item.size;
        if (size <= MOST_HELD) continue;
      }
      size = 0;
      yield* held.splice(0);
    }
  } catch (error) {
    yield* held;
    throw error;
  }
  yield* held;
}
