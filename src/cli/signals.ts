import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Shells report death by a signal as this plus the signal's number. */
const KILLED = 128;

/**
 * The first SIGINT or SIGTERM aborts the returned signal, whose reason is its name, so that the command can
 * write out what it has read and end as usual. A second one exits at once.
 */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of SIGNALS) {
    process.on(name, () => {
      if (controller.signal.aborted) process.exit(statusAfter(controller.signal));
      controller.abort(name);
    });
  }
  return controller.signal;
}

/** The exit status of a command that the signal stopped before its work was done. */
export function statusAfter(signal: AbortSignal): number {
  return KILLED + constants.signals[signal.reason as (typeof SIGNALS)[number]];
}
