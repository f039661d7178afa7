// Counts the distinct posts beneath every post. It is a breadth-first search from all posts at once, as one
// hash join a wave: "P is beneath A" and "A links to B" give "P is beneath B". Everything about A lies in
// A's bucket, so only one bucket is in memory at a time.

import { groupRows } from '../../arrow/groups.js';
import { wordsOf } from '../../arrow/plain.js';
import { Buckets } from './buckets.js';
import { ABSENT, IdIndex, withoutRepeats } from './id-index.js';
import { type Links, UNKNOWN_AUTHOR } from './links.js';
import { addToWave, type Bar, type Score } from './ranking.js';

type Columns = BigInt64Array[];

/** The score of every post that has another beneath it, but for those that cannot reach the bar. */
export function* scorePosts(links: Links, depth: number, bar: Bar = { least: 0 }): Generator<Score> {
  const later = laterWaves(links, depth);
  for (let bucket = 0; bucket < links.partitioning.count; bucket++) {
    yield* tally(links.downward.read(bucket), later.read(bucket), links.stored.read(bucket), bar);
  }
}

/**
 * An ancestor, a post beneath it, and the earliest wave in which it is, counted from zero. Each pair is here once.
 * The first wave is left out, since it is the links themselves.
 */
function laterWaves({ partitioning, upward, downward }: Links, depth: number): Buckets {
  const later = new Buckets(3, partitioning);
  let candidates = downward;
  for (let wave = 0; depth > 1 && wave < depth && candidates.rows > 0; wave++) {
    const next = new Buckets(2, partitioning);
    for (let bucket = 0; bucket < partitioning.count; bucket++) {
      const [ancestor, post] = candidates.read(bucket, 2);
      if (ancestor.length === 0) continue;
      const up = upward.read(bucket);
      // Of the first wave, which is by far the largest, only what can climb further matters here.
      const ancestors = new IdIndex();
      ancestors.add(wave === 0 ? up[0] : ancestor);
      const pairs = new Pairs();
      if (wave > 0)
        for (const known of [downward.read(bucket, 2), later.read(bucket, 2)]) pairs.fresh(known, ancestors);
      const fresh = pairs.fresh([ancestor, post], ancestors);
      if (wave > 0) {
        const push = later.pusherOf(ancestor, post, new BigInt64Array(post.length).fill(BigInt(wave)));
        for (let row = 0; row < fresh.length; row++) if (fresh[row] !== ABSENT) push(row);
      }
      if (wave + 1 < depth) climb(fresh, post, ancestors, up, next);
    }
    candidates = next;
  }
  return later;
}

/** The pairs of an ancestor and a post that have been met. */
class Pairs {
  private readonly posts = new IdIndex();
  private readonly pairs = new IdIndex();

  /** Each row's number in `ancestors`, or ABSENT if it has none there or the pair is not new. */
  fresh([ancestor, post]: Columns, ancestors: IdIndex): Int32Array {
    const numbers = ancestors.find(ancestor);
    const [above, below] = [wordsOf(ancestor), wordsOf(post)];
    for (let row = 0; row < numbers.length; row++) {
      if (numbers[row] !== ABSENT && !this.isNew(numbers[row], above, below, row)) numbers[row] = ABSENT;
    }
    return numbers;
  }

  /** Records the pair of a row. A post beneath itself is never new. */
  isNew(ancestor: number, above: Int32Array, below: Int32Array, row: number): boolean {
    const low = below[2 * row];
    const high = below[2 * row + 1];
    if (low === above[2 * row] && high === above[2 * row + 1]) return false;
    const known = this.pairs.size;
    return this.pairs.addPair(ancestor, this.posts.addPair(low, high)) === known;
  }
}

/** Puts each fresh post beneath whatever its ancestor links to. */
function climb(
  fresh: Int32Array,
  post: BigInt64Array,
  ancestors: IdIndex,
  [child, parent]: Columns,
  next: Buckets,
) {
  const { starts, rows } = groupRows(fresh, ancestors.size);
  const children = ancestors.find(child);
  // Each retweet of a quote repeats the quote's link; left in, the repeats would make this quadratic.
  const linked = withoutRepeats(children, new IdIndex().add(parent));
  for (let link = 0; link < linked.length; link++) {
    const group = linked[link];
    if (group === ABSENT) continue;
    for (let at = starts[group]; at < starts[group + 1]; at++) next.push(parent[link], post[rows[at]]);
  }
}

type Sighting = Omit<Score, 'waves'>;

/** The best sighting of a post shows its author, and then is the post itself, and then is the latest. */
function isBetter(a: Sighting, b: Sighting): boolean {
  const merit = ({ user, message, witness }: Sighting) =>
    (user === null ? 0 : 2) + (witness === message ? 1 : 0);
  return merit(a) === merit(b) ? a.witness > b.witness : merit(a) > merit(b);
}

const authorOf = (id: bigint) => (id === UNKNOWN_AUTHOR ? null : id);

function* tally(
  [parent, child, author, witness]: Columns,
  [ancestor, , wave]: Columns,
  [storedPost, storedAuthor]: Columns,
  bar: Bar,
): Generator<Score> {
  const posts = new IdIndex();
  const first = groupRows(posts.add(parent), posts.size);
  const later = groupRows(posts.find(ancestor), posts.size);
  const stored = groupRows(posts.find(storedPost), posts.size);
  const pairs = new Pairs();
  const [above, below] = [wordsOf(parent), wordsOf(child)];

  for (let post = 0; post < posts.size; post++) {
    const most = first.starts[post + 1] - first.starts[post] + later.starts[post + 1] - later.starts[post];
    if (most < bar.least) continue;

    const message = parent[first.rows[first.starts[post]]];
    const waves = [0];
    let best: Sighting | undefined;
    if (stored.starts[post] < stored.starts[post + 1]) {
      best = { user: authorOf(storedAuthor[stored.rows[stored.starts[post]]]), message, witness: message };
    }
    for (let at = first.starts[post]; at < first.starts[post + 1]; at++) {
      const row = first.rows[at];
      if (pairs.isNew(post, above, below, row)) waves[0]++;
      const sighting = { user: authorOf(author[row]), message, witness: witness[row] };
      if (!best || isBetter(sighting, best)) best = sighting;
    }
    for (let at = later.starts[post]; at < later.starts[post + 1]; at++)
      addToWave(waves, Number(wave[later.rows[at]]), 1);
    if (best && waves[0] > 0) yield { user: best.user, message, witness: best.witness, waves };
  }
}
