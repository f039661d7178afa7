// What to say of a tag that the store has never seen.
import { copyOf } from '../../arrow/span.js';
import { HOUR, periodsOf } from '../../time.js';
import type { Catalog } from '../catalog.js';
import { atOnce } from '../sql.js';
import { BlockReader } from './blocks.js';
import { blockAround, countBlocks, packedMonths } from './hours.js';
import { byYearTotal } from './leaders.js';
import { collectedSpan, type Selection, totalUses, wasSeen } from './read.js';
import { sweepCounts } from './sweep.js';

const MOST_SUGGESTIONS = 3;
const MOST_COMPARED = 50;
const SMALL_STORE_BLOCKS = 2000;
const FREQUENT_TAGS_A_YEAR = 10_000;

/** A message that suggests near tags, or undefined if the tag was seen. */
export function neverSeen(catalog: Catalog, key: string): string | undefined {
  if (wasSeen(catalog, key)) return undefined;
  const near = nearTags(catalog, key).map((tag) => `#${tag}`);
  const choices = [near.slice(0, -1).join(', '), near.at(-1)].filter(Boolean).join(' or ');
  return `#${key} was never seen in this store.${choices && ` Did you mean ${choices}?`}`;
}

/** Tags a slip or two away, or that begin with the key: the nearest first, then the most used. */
function nearTags(catalog: Catalog, key: string): string[] {
  return atOnce(catalog, () => {
    const span = collectedSpan(catalog);
    if (!span) return [];
    const everything = { since: span.first, until: span.last + HOUR };
    const typed = lettersOf(key);
    const slips = typed.length <= 4 ? 1 : 2;
    const distanceOf = (tag: string) => {
      const letters = lettersOf(tag);
      const distance = Math.abs(letters.length - typed.length) > slips ? Infinity : edits(typed, letters);
      return tag.startsWith(key) ? Math.min(distance, slips) : distance;
    };
    return [...candidates(catalog, key, everything)]
      .map((tag) => ({ tag, distance: distanceOf(tag) }))
      .filter(({ distance }) => distance <= slips && distance < typed.length)
      .sort((a, b) => a.distance - b.distance)
      .slice(0, MOST_COMPARED)
      .map((near) => ({ ...near, uses: totalUses(catalog, Buffer.from(near.tag), everything) }))
      .sort((a, b) => a.distance - b.distance || b.uses - a.uses)
      .slice(0, MOST_SUGGESTIONS)
      .map(({ tag }) => tag);
  });
}

/** The most used tags, and then all of a small store's, or the key's neighbours in each month of a large one. */
function candidates(catalog: Catalog, key: string, everything: Selection): Set<string> {
  const tags = new Set<string>();
  for (const year of periodsOf('year', everything.since, everything.until)) {
    let rank = 0;
    for (const { tag } of byYearTotal(catalog, year)) {
      if (rank++ === FREQUENT_TAGS_A_YEAR) break;
      tags.add(tag.toString());
    }
  }
  if (countBlocks(catalog, everything.since, everything.until) <= SMALL_STORE_BLOCKS) {
    sweepCounts(catalog, everything, (tag) => tags.add(copyOf(tag).toString()));
    return tags;
  }
  for (const month of packedMonths(catalog)) {
    const row = blockAround(catalog, month, Buffer.from(key));
    const reader = row && new BlockReader().open(row.block);
    while (reader?.next()) tags.add(copyOf(reader.tag).toString());
  }
  return tags;
}

/** Without accents, which are the commonest thing to leave out. */
function lettersOf(tag: string): string[] {
  return [...tag.normalize('NFD').replace(/[\u0300-\u036f]/g, '')];
}

/** Insertions, deletions, replacements and swaps of neighbours. */
function edits(a: string[], b: string[]): number {
  let older: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replaced = above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, replaced, swapped ? older[j - 2] + 1 : Infinity);
    }
    [older, above] = [above, row];
  }
  return above[b.length];
}
