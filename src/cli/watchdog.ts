// The thread that hears signals for signals.ts, and so hears them even while the main thread is busy. It passes each
// one on. If the process has not ended soon after, it removes the half-written files and ends the process itself.
import { write } from 'node:fs';
import { createRequire } from 'node:module';
import { setTimeout } from 'node:timers/promises';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { madeByThisRun, remove } from '../owned-files.js';
import type { Notice, Signal, WatchdogData } from './signals.js';

/** How long a command that is finishing its result may go without a step, in milliseconds. */
const TIME_TO_STEP = 1500;
/** How long any other has to clear up by itself. */
const TIME_TO_CLEAR = 400;
const POLL = 100;

const port = parentPort as MessagePort;
const { signals, beats } = workerData as WatchdogData;
let state = { paths: [] as string[], canFinish: false };
let firstHeard: number | undefined;

port.on('message', (notice: Notice) => {
  if ('paths' in notice) state = notice;
  else if ('heard' in notice) watch(notice.heard);
  else kill(notice.dieBy);
});

if (enableSignals()) {
  for (const signal of signals) {
    process.on(signal, () => {
      port.postMessage(signal);
      watch(signal);
    });
  }
  port.postMessage('listening');
}

/**
 * Node has no public way to hear a signal outside the main thread, so this connects the two functions that it uses
 * there. Should they move, the main thread goes on listening and tells us what it hears.
 */
function enableSignals(): boolean {
  try {
    const internal = createRequire(import.meta.url)('internal/process/signal');
    process.on('newListener', internal.startListeningIfSignal);
    process.on('removeListener', internal.stopListeningIfSignal);
    return true;
  } catch {
    return false;
  }
}

async function watch(signal: Signal): Promise<void> {
  firstHeard ??= performance.now();
  const isInsistent = signal === 'SIGHUP' || performance.now() - firstHeard > TIME_TO_CLEAR;
  if (state.canFinish && !isInsistent) {
    await untilStuck();
    // A thread's own stderr passes through the main thread, which may be the one that is stuck.
    write(2, 'oldnews: the work in hand made no headway after the signal, and was given up.\n', () => {});
    await setTimeout(POLL);
  } else await setTimeout(TIME_TO_CLEAR);
  try {
    for (const path of state.paths) remove(path, madeByThisRun);
  } finally {
    await kill(signal);
  }
}

async function untilStuck(): Promise<void> {
  for (let quiet = 0; quiet < TIME_TO_STEP; ) {
    const before = Atomics.load(beats, 0);
    await setTimeout(POLL);
    quiet = Atomics.load(beats, 0) === before ? quiet + POLL : 0;
  }
}

async function kill(signal: Signal): Promise<void> {
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
  // The main thread may still have a listener that it will never get to run.
  await setTimeout(TIME_TO_CLEAR);
  process.kill(process.pid, 'SIGKILL');
}
