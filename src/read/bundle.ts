// Handing a piece to a thread and taking its columns back costs as much as parsing dozens of tweets. So neighbouring
// members that are tiny go as one bundle, and come back as one batch. Anything out of the ordinary in any of them
// declines the whole bundle, and its members are then read one at a time like all others.
import type { ParseTask } from './parse.js';
import type { Work } from './work.js';

/** About twenty real tweets. */
const TINY = { plain: 128 << 10, compressed: 16 << 10 };
const MOST_BYTES = 512 << 10;
const MOST_MEMBERS = 256;

export interface Bundle<W extends Work> {
  type: 'bundle';
  works: W[];
}

/** The bytes are those of all the members, and `members` says where each ends. */
export interface BundleTask extends ParseTask {
  members: (Pick<ParseTask, 'codec' | 'isUnwrapped'> & { end: number })[];
}

/** How much of a bundle's contents came from one of its members. */
export type Share = Record<'tweets' | 'deletes' | 'notices' | 'blankLines' | 'lineFeeds', number>;

/** Passes the items on in order, with each run of tiny pieces of JSON that `mayJoin` as one bundle. */
export async function* bundled<W extends Work, Other extends { type: 'end' }>(
  items: AsyncIterable<W | Other>,
  mayJoin: (work: W) => boolean,
): AsyncGenerator<W | Other | Bundle<W>> {
  let [works, bytes, origin] = [[] as W[], 0, ''];
  const flush = () => {
    const full = works.length > 1 ? [{ type: 'bundle' as const, works }] : works;
    [works, bytes] = [[], 0];
    return full;
  };
  for await (const item of items) {
    if (item.type === 'end' || !isTiny(item) || !mayJoin(item)) {
      yield* [...flush(), item];
      continue;
    }
    // One collector reads them all, so they must share what their paths say of them.
    const own = JSON.stringify(item.task.origin?.partition ?? {});
    if (own !== origin || bytes >= MOST_BYTES || works.length >= MOST_MEMBERS) yield* flush();
    origin = own;
    works.push(item);
    bytes += item.task.bytes.length;
  }
  yield* flush();
}

function isTiny({ index, gap, task }: Work): boolean {
  const { bytes, isTable, afterGap, beforeGap, origin } = task;
  const isSpecial = gap || afterGap || beforeGap || isTable || origin?.archive || origin?.included;
  return index === 0 && bytes.length <= TINY[task.codec ? 'compressed' : 'plain'] && !isSpecial;
}

/** It copies the bytes, so that the members are still there if the bundle is declined. */
export function taskOf({ works }: Bundle<Work>): BundleTask {
  const bytes = new Uint8Array(works.reduce((sum, { task }) => sum + task.bytes.length, 0));
  let end = 0;
  const members = works.map(({ task }) => {
    bytes.set(task.bytes, end);
    end += task.bytes.length;
    return { end, codec: task.codec, isUnwrapped: task.isUnwrapped };
  });
  return { ...works[0].task, bytes, members };
}
