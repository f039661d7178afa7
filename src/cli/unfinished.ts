// Removes half-written results when the process ends early.
import { discardUnfinished } from '../output/staging.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export function discardUnfinishedOnExit(): void {
  if (process.listeners('exit').includes(discardUnfinished)) return;
  process.on('exit', discardUnfinished);
  // First in line, so that a command's one-time listener is still there to be counted.
  for (const signal of SIGNALS) process.prependListener(signal, onSignal);
}

function onSignal(signal: NodeJS.Signals): void {
  // A command that listens for itself finishes its result, and then exits.
  if (process.listenerCount(signal) > 1) return;
  discardUnfinished();
  process.off(signal, onSignal);
  process.kill(process.pid, signal);
}
