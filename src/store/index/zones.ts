// Where in the store a condition can hold, as far as the catalog and the index know. This only ever reads the index:
// a file that it does not cover may hold anything.
import { join } from 'node:path';
import { placeOf } from '../../arrow/ids.js';
import { spanOf } from '../../arrow/span.js';
import type { Condition } from '../../query/condition.js';
import { type Term, type TermKind, termsImpliedBy } from '../../query/terms.js';
import type { StoredFile } from '../files.js';
import { forEachCell } from './entries.js';
import { type Claim, coverageOf, INDEX_FOLDER } from './folder.js';
import { BadSegment, STRIPE } from './segment.js';

/** The zones of each file that may hold a match. A file that is left out may have one anywhere. */
export type Zones = Map<StoredFile, Set<number>>;

/** A longer list is likely to be everywhere, and looking it all up would cost more than it saved. */
const MOST_LOOK_UPS = 500;

export function zonesWhere(condition: Condition, store: string, files: StoredFile[]): Zones {
  const claims = new Map<TermKind, Claim[]>();
  const withTerm = ({ kind, key }: Term): Zones => {
    if (!claims.has(kind)) claims.set(kind, coverageOf([join(store, INDEX_FOLDER, kind)], files).claims);
    return new Map(claims.get(kind)?.flatMap((claim) => zonesIn(claim, key)));
  };
  const allBut = (mayHold: (file: StoredFile) => boolean): Zones =>
    new Map(files.filter((file) => !mayHold(file)).map((file) => [file, new Set()]));
  const inAny = (parts: Zones[]) => (parts.length > 0 ? parts.reduce(inEither) : allBut(() => false));

  function zonesOf(test: Condition): Zones {
    if (test.type === 'and') return inAll(test.parts.map(zonesOf));
    if (test.type === 'or') return inAny(test.parts.map(zonesOf));
    if (test.type === 'ids' && test.column === 'id')
      return allBut(({ minId, maxId }) => test.ids[placeOf(test.ids, minId)] <= maxId);
    if (test.type === 'range' && test.column === 'created_at') {
      const { least = -Infinity, most = Infinity } = test;
      return allBut(({ minTime, maxTime }) => Number(maxTime) >= least && Number(minTime) <= most);
    }
    const implied = termsImpliedBy(test);
    if (!implied || implied.flat().length > MOST_LOOK_UPS) return new Map();
    return inAny(implied.map((terms) => inAll(terms.map(withTerm))));
  }
  return zonesOf(condition);
}

function zonesIn({ segment, files }: Claim, key: string): [StoredFile, Set<number>][] {
  const zones = files.map(() => new Set<number>());
  try {
    const cells = segment.find(spanOf(Buffer.from(key)));
    if (cells) {
      const { stripes } = segment;
      forEachCell(cells, (stripe) => {
        zones[stripes[STRIPE.size * stripe + STRIPE.file]].add(stripes[STRIPE.size * stripe + STRIPE.zone]);
      });
    }
  } catch (error) {
    if (error instanceof BadSegment) return [];
    throw error;
  }
  return files.flatMap((file, at) => (file ? [[file, zones[at]]] : []));
}

function inAll(parts: Zones[]): Zones {
  const all: Zones = new Map();
  for (const [file, zones] of parts.flatMap((part) => [...part])) {
    const earlier = all.get(file);
    all.set(file, earlier ? new Set([...zones].filter((zone) => earlier.has(zone))) : zones);
  }
  return all;
}

export function inEither(a: Zones, b: Zones): Zones {
  const either: Zones = new Map();
  for (const [file, zones] of a) {
    const others = b.get(file);
    if (others) either.set(file, new Set([...zones, ...others]));
  }
  return either;
}
