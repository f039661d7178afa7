// The most used tags of a window without reading the rest, by Fagin's threshold algorithm: go down each year's
// tags by their totals, count each tag met exactly, and stop once no tag still unmet could make the list.
import { endOf, periodsOf } from '../../time.js';
import type { Catalog } from '../catalog.js';
import { atOnce, sql } from '../sql.js';
import { countBlocks } from './hours.js';
import { type Selection, totalUses } from './read.js';
import { EVERY_TWEET } from './schema.js';
import { FREQUENT } from './totals.js';

export interface Leader {
  tag: Buffer;
  uses: number;
}

/** Tags by descending uses. A tag that it never gives has at most `floor`. */
interface Ranking {
  tags: Iterator<Leader, undefined>;
  head: Leader | undefined;
  floor: number;
}

const PAGE_ROWS = 64;

/** So few look-ups that it is not worth asking what a sweep would cost. */
const FREE_LOOKUPS = 1000;

/** Undefined where only a sweep can tell, or would tell sooner: when the last on the list is a rare tag. */
export function findLeaders(catalog: Catalog, selection: Selection, limit: number): Leader[] | undefined {
  return atOnce(catalog, () => {
    const rankings = rankingsOf(catalog, selection);
    const met = new Set<string>();
    const leaders: Leader[] = [];
    let mostLookups = Infinity;
    while (met.size < mostLookups) {
      const unmet = rankings.reduce((sum, { head, floor }) => sum + Math.max(head?.uses ?? 0, floor), 0);
      if (unmet < (leaders[limit - 1]?.uses ?? 1)) return leaders;

      const ranking = rankings.reduce((a, b) => (headroom(b) > headroom(a) ? b : a));
      if (headroom(ranking) <= 0) return undefined;
      const { tag } = ranking.head as Leader;
      ranking.head = ranking.tags.next().value;
      if (met.has(tag.toString())) continue;
      met.add(tag.toString());
      admit(leaders, { tag, uses: totalUses(catalog, tag, selection) }, limit);
      // Sweeping a block takes about as long as looking up a tag.
      if (met.size === FREE_LOOKUPS) mostLookups = countBlocks(catalog, selection.since, selection.until);
    }
    return undefined;
  });
}

function headroom({ head, floor }: Ranking): number {
  return (head?.uses ?? 0) - floor;
}

function admit(leaders: Leader[], leader: Leader, limit: number): void {
  if (leader.uses === 0) return;
  const above = leaders.findLastIndex(({ tag, uses }) => (uses - leader.uses || leader.tag.compare(tag)) > 0);
  leaders.splice(above + 1, 0, leader);
  if (leaders.length > limit) leaders.pop();
}

function rankingsOf(catalog: Catalog, { since, until }: Selection): Ranking[] {
  const start = (tags: Ranking['tags'], floor: number) => ({ tags, head: tags.next().value, floor });
  const recent = sql<Leader>(
    catalog,
    `SELECT tag, sum(uses) AS uses FROM recent WHERE hour >= ? AND hour < ? AND tag < ?
     GROUP BY tag ORDER BY 2 DESC`,
  );
  const years = periodsOf('year', since, until).map((year) => {
    const months = periodsOf('month', Math.max(since, year), Math.min(until, endOf('year', year)));
    return start(byYearTotal(catalog, year), months.length * (FREQUENT - 1));
  });
  return [start(recent.all(since, until, EVERY_TWEET).values(), 0), ...years];
}

/** A page at a time, since one statement cannot be open for two years. */
export function* byYearTotal(catalog: Catalog, year: number): Generator<Leader, undefined> {
  const below = sql<Leader>(
    catalog,
    `SELECT tag, uses FROM totals WHERE year = ? AND (uses, tag) < (?, ?) AND tag != ?
     ORDER BY uses DESC, tag DESC LIMIT ${PAGE_ROWS}`,
  );
  for (let last: Leader | undefined = { tag: EVERY_TWEET, uses: Infinity }; last; ) {
    const page = below.all(year, last.uses, last.tag, EVERY_TWEET);
    yield* page;
    last = page[PAGE_ROWS - 1];
  }
}
