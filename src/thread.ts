// Where a worker thread starts. It runs one task at a time for the pool of workers/pool.ts, and replies in order.
// A task gives up every typed array in its input and its output, so it may keep no view of either.
import { type MessagePort, parentPort } from 'node:worker_threads';
import { messageOf } from './errors.js';
import { buffersIn, free } from './workers/heap.js';
import type { Reply, Request, Task } from './workers/pool.js';

/** Each task's code loads when it is first asked for. */
const TASKS: Record<string, () => Promise<Task>> = {
  decodeBlocks: async () => (await import('./input/bzip2/blocks.js')).decodeBlocks,
  parse: async () => (await import('./read/parse.js')).parse,
  parseBundle: async () => (await import('./read/parse.js')).parseBundle,
  scanFile: async () => (await import('./store/scan-task.js')).scanFile,
  countTerms: async () => (await import('./store/index/build.js')).countTerms,
  joinSegments: async () => (await import('./store/index/build.js')).joinSegments,
  inspect: async () => (await import('./store/inspect.js')).inspect,
  joinFiles: async () => (await import('./store/rewrite.js')).joinFiles,
  stage: async () => (await import('./ingest/stage.js')).stage,
};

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
    const { name, code, path, stack } = Object(error) as NodeJS.ErrnoException;
    port.postMessage({ error: { name, message: messageOf(error), code, path, stack } } satisfies Reply);
  }
}
