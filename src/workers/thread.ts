// A worker thread: runs one task at a time, and replies in order.
import { type MessagePort, parentPort } from 'node:worker_threads';
import { messageOf } from '../errors.js';
import { type Reply, type Request, TASKS } from './tasks.js';

const port = parentPort as MessagePort;

let turn = Promise.resolve();
port.on('message', (request: Request) => {
  turn = turn.then(() => answer(request));
});

async function answer({ name, input }: Request): Promise<void> {
  try {
    const output = await (await TASKS[name]())(input as never);
    port.postMessage({ output } satisfies Reply, [...buffersIn(output)]);
  } catch (error) {
    // Posting the error itself would drop its code.
    const { code, path, stack } = Object(error) as NodeJS.ErrnoException;
    port.postMessage({ error: { message: messageOf(error), code, path, stack } } satisfies Reply);
  }
}

/** A task gives up every typed array in its output, so none may be a view of memory that it still needs. */
function buffersIn(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) return value.byteLength > 0 ? found.add(value.buffer as ArrayBuffer) : found;
  if (typeof value === 'object' && value !== null)
    for (const inner of Object.values(value)) buffersIn(inner, found);
  return found;
}
