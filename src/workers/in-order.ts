/**
 * Maps items with up to `window` under way at once, and yields the results in the items' order. A result never
 * waits for a later item to arrive, so this serves a live pipe; a slow consumer holds the source back.
 */
export async function* inOrder<Item, Result>(
  items: AsyncGenerator<Item>,
  window: number,
  map: (item: Item) => Result | Promise<Result>,
): AsyncGenerator<Result> {
  const ignore = () => {};
  const start = () => {
    const next = items
      .next()
      .then(async ({ done, value }) => (done ? undefined : { result: await map(value) }));
    // It is awaited in its turn, if that comes.
    next.catch(ignore);
    return next;
  };
  const running = Array.from({ length: window }, start);
  try {
    for (let next = await running.shift(); next; next = await running.shift()) {
      running.push(start());
      yield next.result;
    }
  } finally {
    // Not awaited: the source may be waiting on a silent pipe.
    items.return(undefined).catch(ignore);
  }
}
