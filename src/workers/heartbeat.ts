// Tells work that is slow from work that is stuck. After a signal, a command may go on finishing its result for as
// long as this count rises. It is in shared memory, so that another thread can watch it.

export const beats = new Int32Array(new SharedArrayBuffer(4));

/** Call it when a step is done: bytes written, or a task answered. */
export function beat(): void {
  Atomics.add(beats, 0, 1);
}

/** For a wait that is sure to end and shows no steps, such as syncing a large file. */
export function whileBeating<T>(wait: Promise<T>): Promise<T> {
  const timer = setInterval(beat, 250);
  return wait.finally(() => clearInterval(timer));
}
