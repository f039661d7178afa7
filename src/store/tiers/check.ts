// Comparing the tiers with the tweets that they were counted from.
import { isDeepStrictEqual } from 'node:util';
import { copyOf, type Span, spanOf } from '../../arrow/span.js';
import { hashOf } from '../../arrow/term-table.js';
import { endOf, formatPeriod, HOUR, startOf } from '../../time.js';
import { plural } from '../../words.js';
import type { Catalog } from '../catalog.js';
import { filesWhere, type StoredFile } from '../files.js';
import { atOnce, sql } from '../sql.js';
import type { Store } from '../store.js';
import { decodeCells, forEachCell, languageOf, slotOf, totalOf } from './cells.js';
import { countFile } from './count.js';
import { forEachChunk, packedMonths } from './hours.js';
import { findLanguage } from './languages.js';
import { Tally } from './tally.js';
import { FREQUENT, findTotals, frequentTags, totalsFromHours } from './totals.js';
import { DamagedTiersError } from './varints.js';

/**
 * A sentence for each month whose hours differ from its counted files, and each year whose totals differ from its
 * hours. `clearTiers` and `updateRollups` mend any of them.
 */
export async function checkTiers(store: Store): Promise<string[]> {
  const { catalog } = store;
  const filesOf = (month: number) =>
    filesWhere(
      catalog,
      `kind = 'tweets' AND counted AND min_time >= ? AND min_time < ?`,
      month,
      endOf('month', month),
    );
  const times = sql<number>(catalog, 'SELECT min_time FROM files WHERE counted UNION SELECT hour FROM recent')
    .pluck()
    .all();
  const months = new Set([...packedMonths(catalog), ...times.map((time) => startOf('month', time))]);

  const faults: string[] = [];
  for (const month of [...months].sort((a, b) => a - b)) {
    const [files, stored] = atOnce(
      catalog,
      () => [filesOf(month), ifLegible(() => digestOfTiers(catalog, month))] as const,
    );
    if (stored === (await digestOfFiles(store, files))) continue;
    faults.push(`the hashtag counts of ${formatPeriod('month', month)} differ from its tweets`);
  }
  const years = sql<number>(catalog, 'SELECT DISTINCT year FROM totals').pluck().all();
  for (const year of new Set([...years, ...packedMonths(catalog).map((month) => startOf('year', month))])) {
    const wrong = atOnce(catalog, () => ifLegible(() => wrongTotals(catalog, year)));
    if (wrong)
      faults.push(`the totals of ${formatPeriod('year', year)} are wrong for ${plural(wrong, 'hashtag')}`);
  }
  return faults;
}

/** Undefined if a block cannot be read, which is a fault of its month. */
function ifLegible(read: () => number): number | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DamagedTiersError) return undefined;
    throw error;
  }
}

/** Digests add up, so that a month of any size is compared a file at a time, in any order. */
function digestOf(tag: Span, hour: number, language: number, count: number): number {
  let mixed = hashOf(tag);
  for (const part of [hour / HOUR, language]) {
    mixed = Math.imul(mixed ^ part, 0x9e3779b1);
    mixed ^= mixed >>> 16;
  }
  return Math.imul(mixed | 1, count);
}

function digestOfTiers(catalog: Catalog, month: number): number {
  const year = startOf('year', month);
  let digest = 0;
  forEachChunk(catalog, month, (tag, chunk) => {
    forEachCell(chunk, (key, count) => {
      digest = (digest + digestOf(tag, year + slotOf(key) * HOUR, languageOf(key), count)) | 0;
    });
  });
  const recent = sql<[Buffer, number, number, number]>(
    catalog,
    'SELECT * FROM recent WHERE hour >= ? AND hour < ?',
  ).raw();
  for (const [tag, hour, language, uses] of recent.iterate(month, endOf('month', month))) {
    digest = (digest + digestOf(spanOf(tag), hour, language, uses)) | 0;
  }
  return digest;
}

async function digestOfFiles(store: Store, files: StoredFile[]): Promise<number> {
  let digest = 0;
  for (const file of files) {
    const tally = new Tally();
    await countFile(tally, store, file);
    const languages = tally.languages.map((code) => findLanguage(store.catalog, code) ?? 0);
    tally.forEach(languages, (tag, hour, language, count) => {
      digest = (digest + digestOf(tag, hour, language, count)) | 0;
    });
  }
  return digest;
}

function wrongTotals(catalog: Catalog, year: number): number {
  const tags = frequentTags(catalog, year);
  for (const month of packedMonths(catalog, year, endOf('year', year))) {
    forEachChunk(catalog, month, (tag, chunk) => {
      if (totalOf(decodeCells(chunk)) >= FREQUENT) tags.add(tag);
    });
  }
  let wrong = 0;
  for (let id = 0; id < tags.size; id++) {
    const tag = copyOf(tags.at(id));
    if (!isDeepStrictEqual(findTotals(catalog, year, tag), totalsFromHours(catalog, year, tag))) wrong++;
  }
  return wrong;
}
