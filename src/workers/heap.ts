// Buffers of megabytes pass between the threads all the time. Left alone, they cost page faults and idle memory.
import { MessageChannel } from 'node:worker_threads';

/** Just under the largest block by which glibc will adjust itself. */
const LARGE_BLOCK = 31 << 20;

/**
 * The collector frees buffers dozens at a time. glibc would hand that memory back to the system, and every page of
 * the next buffers would fault afresh, at about the cost of filling it. But glibc keeps twice the largest block that
 * it has seen freed, so this shows it one. The block is never touched.
 */
export function keepFreedMemory(): void {
  Buffer.allocUnsafeSlow(LARGE_BLOCK);
}

const { port1: nowhere } = new MessageChannel();
nowhere.close();

/** Frees the typed arrays in `value` now, not at the next collection, by moving them to a closed port. */
export function free(value: unknown): void {
  nowhere.postMessage(null, [...buffersIn(value)]);
}

/** The whole buffers behind every typed array in `value`, at any depth. */
export function buffersIn(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) return value.byteLength > 0 ? found.add(value.buffer as ArrayBuffer) : found;
  if (typeof value === 'object' && value !== null)
    for (const inner of Object.values(value)) buffersIn(inner, found);
  return found;
}
