// A worker thread: runs one task at a time, and replies in order.
// A task gives up every typed array in its input and its output, so it may keep no view of either.
import { type MessagePort, parentPort } from 'node:worker_threads';
import { messageOf } from '../errors.js';
import { buffersIn, free } from './heap.js';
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
    free(input);
  } catch (error) {
    // Posting the error itself would drop its code.
    const { code, path, stack } = Object(error) as NodeJS.ErrnoException;
    port.postMessage({ error: { message: messageOf(error), code, path, stack } } satisfies Reply);
  }
}
