// Runs a condition on rows, a column at a time. Each test gives a mark for every row. The parts of the outermost
// `and` narrow the rows in turn, so a later part reads its columns only where the earlier ones passed.
import { hashOf } from '../arrow/id-set.js';
import { placeOf } from '../arrow/ids.js';
import { isValid, millisOf, type PlainColumn, textReader, wordsOf } from '../arrow/plain.js';
import { TWEET_COLUMNS } from '../tweet/columns.js';
import { type Condition, type PackedCondition, unpack } from './condition.js';
import type { Rows } from './rows.js';
import { type ColumnTest, keyTest, patternTest, phraseTest, rowAt } from './text-search.js';
import { wordMatcher } from './word-matcher.js';

type Test = (rows: Rows) => Uint8Array;

export interface Matches {
  rows: Rows;
  /** Tweets that met all the rest of the condition, and were dropped for having no language at all. */
  withoutLanguage: number;
}

export type Matcher = (rows: Rows) => Matches;

export function compile(condition: Condition): Matcher {
  const parts = condition.type === 'and' ? condition.parts : [condition];
  const tests = parts.map(testOf);
  return (all) => {
    const matches = { rows: all, withoutLanguage: 0 };
    for (const [at, test] of tests.entries()) {
      const { rows } = matches;
      if (rows.length > 0) matches.rows = rows.only(test(rows));
      if (parts[at].type === 'language') matches.withoutLanguage = rows.length - matches.rows.length;
    }
    return matches;
  };
}

/** A thread is sent the same few conditions with every task, and a long list takes a while to compile. */
const compiled = new Map<number, Matcher>();
const MOST_COMPILED = 64;

export function matcherOf(packed: PackedCondition): Matcher {
  if (compiled.size > MOST_COMPILED) compiled.clear();
  if (!compiled.has(packed.id)) compiled.set(packed.id, compile(unpack(packed)));
  return compiled.get(packed.id) as Matcher;
}

function testOf(condition: Condition): Test {
  switch (condition.type) {
    case 'and':
    case 'or':
      return combined(condition.parts.map(testOf), condition.type === 'or' ? 1 : 0);
    case 'not': {
      const test = testOf(condition.part);
      return (rows) => test(rows).map((mark) => mark ^ 1);
    }
    case 'phrases': {
      const test = inAnyItem(phraseTest(condition.phrases));
      return (rows) => test(rows.tokens(condition.column));
    }
    case 'keys': {
      const test = inAnyItem(keyTest(condition.keys));
      return (rows) => test(rows.keys(condition.column));
    }
    case 'ids':
      return (rows) => markIds(rows.column(condition.column), condition.ids);
    case 'range': {
      const { column: name, least = -Infinity, most = Infinity } = condition;
      return (rows) => {
        const column = rows.column(name);
        const values = TWEET_COLUMNS[name] === 'time' ? millisOf(column) : (column.values as Float64Array);
        return markWhere(
          rows,
          (row) => values[row] >= least && values[row] <= most && isValid(column.validity, row),
        );
      };
    }
    case 'null':
      return (rows) => {
        const { validity } = rows.column(condition.column);
        return markWhere(rows, (row) => !isValid(validity, row));
      };
    case 'filled':
      return (rows) => markFilled(rows.column(condition.column));
    case 'language':
      return (rows) => markFilled(rows.column('lang'));
    case 'near':
      return (rows) => markNear(rows, condition);
    case 'sample':
      return (rows) => {
        const words = wordsOf(rows.column('id').values as BigInt64Array);
        return markWhere(rows, (row) => lotOf(words[2 * row], words[2 * row + 1]) < condition.percent / 100);
      };
    case 'pattern': {
      const test = patternTest(condition.source, condition.flags);
      return (rows) => test(rows.column('text'));
    }
    case 'banned': {
      const hasEntry = wordMatcher(condition.entries);
      return (rows) => {
        const textAt = textReader(rows.column('text'));
        return markWhere(rows, (row) => hasEntry(textAt(row)));
      };
    }
  }
}

/** One part's `decisive` mark settles a row. Once every row is settled, the other parts need not read their columns. */
function combined(tests: Test[], decisive: 0 | 1): Test {
  return (rows) => {
    const marks = new Uint8Array(rows.length).fill(decisive ^ 1);
    for (const test of tests) {
      if (!marks.includes(decisive ^ 1)) break;
      const part = test(rows);
      for (let row = 0; row < marks.length; row++) if (part[row] === decisive) marks[row] = decisive;
    }
    return marks;
  };
}

function markWhere({ length }: { length: number }, passes: (row: number) => boolean): Uint8Array {
  const marks = new Uint8Array(length);
  for (let row = 0; row < length; row++) if (passes(row)) marks[row] = 1;
  return marks;
}

/** Lets a test of text serve a column of lists too, where a row passes if any of its items does. */
function inAnyItem(test: ColumnTest): ColumnTest {
  return (column) => {
    if (!column.items) return test(column);
    const [offsets, items] = [column.offsets as Int32Array, test(column.items)];
    const marks = new Uint8Array(column.length);
    for (
      let item = items.indexOf(1, offsets[0]), row = 0;
      item >= 0;
      item = items.indexOf(1, offsets[row + 1])
    ) {
      row = rowAt(offsets, item, row, column.length);
      marks[row] = 1;
    }
    return marks;
  };
}

function markFilled(column: PlainColumn): Uint8Array {
  const { validity, offsets, bits } = column;
  if (offsets) return markWhere(column, (row) => offsets[row + 1] > offsets[row]);
  return markWhere(column, (row) => isValid(validity, row) && isValid(bits, row));
}

/** Tweets come nearly in order of ID, so the place of the last one in the list is tried before any search. */
function markIds(column: PlainColumn, ids: BigInt64Array): Uint8Array {
  const values = column.values as BigInt64Array;
  let place = 0;
  return markWhere(column, (row) => {
    if (!isValid(column.validity, row)) return false;
    const id = values[row];
    for (let step = 0; step < 8 && place < ids.length && ids[place] < id; step++) place++;
    if ((place < ids.length && ids[place] < id) || (place > 0 && ids[place - 1] >= id))
      place = placeOf(ids, id);
    return place < ids.length && ids[place] === id;
  });
}

const EARTH_RADIUS_KM = 6371.0088;
const RADIANS = Math.PI / 180;

/** By the haversine formula, on a sphere. */
function markNear(rows: Rows, centre: Condition & { type: 'near' }): Uint8Array {
  const [longitudes, latitudes] = [rows.column('longitude'), rows.column('latitude')];
  const haversine = (degrees: number) => Math.sin((degrees * RADIANS) / 2) ** 2;
  return markWhere(rows, (row) => {
    if (!isValid(longitudes.validity, row) || !isValid(latitudes.validity, row)) return false;
    const [longitude, latitude] = [longitudes, latitudes].map(({ values }) => (values as Float64Array)[row]);
    const across = Math.cos(latitude * RADIANS) * Math.cos(centre.latitude * RADIANS);
    const chord = haversine(latitude - centre.latitude) + across * haversine(longitude - centre.longitude);
    return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(chord, 1))) <= centre.kilometres;
  });
}

/**
 * An ID's lot, from 0 up to 1. People cite samples, so this must never change. It hashes twice so that a sample is
 * still spread evenly over the tables that are keyed by `hashOf`.
 */
function lotOf(low: number, high: number): number {
  return (hashOf(hashOf(low, high), high ^ 0x5a3d1e) >>> 0) / 2 ** 32;
}
