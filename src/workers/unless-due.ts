const LONGEST_TIMER = 2 ** 31 - 1;

/** What the promise gives, or undefined if `due`, a reading of `performance.now()`, comes first. */
export function unlessDue<T>(promise: Promise<T>, due: number): Promise<T | undefined> {
  const wait = due - performance.now();
  if (wait > LONGEST_TIMER) return promise;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, Math.max(wait, 0), undefined);
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
