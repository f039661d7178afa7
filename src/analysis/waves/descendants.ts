// Counts the distinct posts beneath every post. It is a breadth-first search from all posts at once, as one
// hash join a wave: "P is beneath A" and "A links to B" give "P is beneath B". Everything about A lies in
// A's bucket, so only one bucket is in memory at a time.

import { groupRows } from '../../arrow/groups.js';
import { Buckets } from './buckets.js';
import { ABSENT, IdIndex, withoutRepeats } from './id-index.js';
import { type Links, UNKNOWN_AUTHOR } from './links.js';
import { addToWave, type Score } from './ranking.js';

type Columns = BigInt64Array[];

/** The score of every post that has another beneath it. */
export function* scorePosts(
  { partitioning, upward, downward, sightings }: Links,
  depth: number,
): Generator<Score> {
  // An ancestor, a post beneath it, and the earliest wave in which it is, from zero. Each pair is here once.
  const reached = new Buckets(3, partitioning);
  let candidates = downward;
  for (let wave = 0; wave < depth && candidates.rows > 0; wave++) {
    const next = new Buckets(2, partitioning);
    for (let bucket = 0; bucket < partitioning.count; bucket++) {
      const [ancestor, post] = candidates.read(bucket);
      if (ancestor.length === 0) continue;
      const ancestors = new IdIndex();
      const fresh = freshPairs([ancestor, post], reached.read(bucket), ancestors);
      for (let row = 0; row < fresh.length; row++) {
        if (fresh[row] !== ABSENT) reached.push(ancestor[row], post[row], BigInt(wave));
      }
      if (wave + 1 < depth) climb(fresh, post, ancestors, upward.read(bucket), next);
    }
    candidates = next;
  }
  for (let bucket = 0; bucket < partitioning.count; bucket++) {
    yield* tally(reached.read(bucket), sightings.read(bucket));
  }
}

/** Each row's number in `ancestors`, or ABSENT if its pair is already known or is a post beneath itself. */
function freshPairs([ancestor, post]: Columns, [knownAncestor, knownPost]: Columns, ancestors: IdIndex) {
  const posts = new IdIndex();
  const above = ancestors.add(ancestor);
  const below = posts.add(post);

  const pairs = new IdIndex();
  const knownAbove = ancestors.find(knownAncestor);
  const knownBelow = posts.find(knownPost);
  for (let row = 0; row < knownAbove.length; row++) {
    if (knownAbove[row] !== ABSENT && knownBelow[row] !== ABSENT)
      pairs.addPair(knownAbove[row], knownBelow[row]);
  }
  for (let row = 0; row < above.length; row++) if (ancestor[row] === post[row]) above[row] = ABSENT;
  return withoutRepeats(above, below, pairs);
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

function* tally([ancestor, , wave]: Columns, [seen, author, witness]: Columns): Generator<Score> {
  const ancestors = new IdIndex();
  const { starts, rows } = groupRows(ancestors.add(ancestor), ancestors.size);

  // The best sighting shows the author, and then is the post itself, and then is the latest.
  const merit = (row: number) =>
    (author[row] === UNKNOWN_AUTHOR ? 0 : 2) + (witness[row] === seen[row] ? 1 : 0);
  const isBetter = (a: number, b: number) =>
    merit(a) === merit(b) ? witness[a] > witness[b] : merit(a) > merit(b);
  const chosen = new Int32Array(ancestors.size).fill(ABSENT);
  ancestors.find(seen).forEach((group, row) => {
    if (group !== ABSENT && (chosen[group] === ABSENT || isBetter(row, chosen[group]))) chosen[group] = row;
  });

  for (let group = 0; group < ancestors.size; group++) {
    const waves: number[] = [];
    for (let at = starts[group]; at < starts[group + 1]; at++) addToWave(waves, Number(wave[rows[at]]), 1);
    const row = chosen[group];
    const user = author[row] === UNKNOWN_AUTHOR ? null : author[row];
    yield { user, message: seen[row], witness: witness[row], waves };
  }
}
