// How a signal ends a command. Most commands do not listen at all, and the system ends them at once. One listens only
// if it has half-written files to clear, or a live input whose result it can still finish.
//
// A listener is heard only between turns of the event loop, which a long computation can put off for ever. So the
// listening is handed to a thread, watchdog.ts, which passes each signal on and ends the process if we do not.
import { constants } from 'node:os';
import { Worker } from 'node:worker_threads';
import { madeByThisRun, remove, unfinished } from '../owned-files.js';
import { packageFile } from '../package-files.js';
import { beats } from '../workers/heartbeat.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
export type Signal = (typeof SIGNALS)[number];

export interface WatchdogData {
  signals: readonly Signal[];
  beats: Int32Array;
}

/** What the watchdog is told: how things stand, a signal that we heard first, or the one to end the process by. */
export type Notice = { paths: string[]; canFinish: boolean } | { heard: Signal } | { dieBy: Signal };

/** Shells report death by a signal as this plus the signal's number. */
const KILLED = 128;

/** `timeout` and npm deliver one signal twice, once to the process and once to its group. */
const SAME_SIGNAL_WITHIN = 100;

let watchdog: Worker | undefined;
let controller: AbortController | undefined;
let stoppedAt = 0;

/**
 * The first SIGINT or SIGTERM aborts the returned signal, whose reason is its name, so that the command can
 * write out what it has read and end as usual. A second one exits at once.
 */
export function stopSignal(): AbortSignal {
  controller ??= new AbortController();
  tellWatchdog();
  return controller.signal;
}

/** The exit status of a command that the signal stopped before its work was done. */
export function statusAfter(signal: AbortSignal): number {
  return KILLED + constants.signals[signal.reason as Signal];
}

/** From now on, a file that is being built is removed if the process ends early. */
export function clearUnfinishedOnSignals(): void {
  unfinished.onChange = tellWatchdog;
}

/** Runs the work. If a signal ends the process meanwhile, `undo` is called first, and must not wait for anything. */
export async function undoneBySignal<T>(undo: () => void, work: () => Promise<T>): Promise<T> {
  tellWatchdog();
  process.prependListener('exit', undo);
  return work().finally(() => process.off('exit', undo));
}

function tellWatchdog(): void {
  watchdog ??= startWatchdog();
  watchdog.postMessage({
    paths: [...unfinished.paths],
    canFinish: controller !== undefined,
  } satisfies Notice);
}

function startWatchdog(): Worker {
  const worker = new Worker(packageFile('dist/cli/watchdog.js'), {
    execArgv: ['--expose-internals'],
    workerData: { signals: SIGNALS, beats } satisfies WatchdogData,
  });
  worker.on('message', (message: Signal | 'listening') =>
    message === 'listening' ? stopListening() : onSignal(message),
  );
  // Without the thread, our own listeners still serve whenever the event loop turns.
  worker.on('error', () => {});
  worker.unref();
  for (const signal of SIGNALS) process.on(signal, onOwnSignal);
  process.on('exit', () => {
    for (const path of unfinished.paths) remove(path, madeByThisRun);
  });
  return worker;
}

function stopListening(): void {
  for (const signal of SIGNALS) process.off(signal, onOwnSignal);
}

function onOwnSignal(signal: Signal): void {
  watchdog?.postMessage({ heard: signal } satisfies Notice);
  onSignal(signal);
}

function onSignal(signal: Signal): void {
  if (!controller || signal === 'SIGHUP') die(signal);
  else if (!controller.signal.aborted) {
    stoppedAt = performance.now();
    controller.abort(signal);
  } else if (performance.now() - stoppedAt > SAME_SIGNAL_WITHIN) process.exit(statusAfter(controller.signal));
}

/** Ends by the signal itself, since only that tells a shell to stop the script or the loop that ran us. */
function die(signal: Signal): never {
  const status = KILLED + constants.signals[signal];
  process.emit('exit', status);
  process.removeAllListeners('exit');
  stopListening();
  watchdog?.postMessage({ dieBy: signal } satisfies Notice);
  process.kill(process.pid, signal);
  // The watchdog may have caught that one, and needs a moment to send another.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
  process.exit(status);
}
