// Clearing damage from the catalog once a good copy has been ingested from somewhere else.
//
// Names prove nothing: every day's tar has a 06/31.json.bz2. A member is taken for a copy of a damaged one if it is
// sound, holds at least as much, and its range of tweet IDs shares an end with the other's and covers it. A copy that
// holds more clears that member's damage. The rest is cleared by a sound input that has a copy of every member that
// gave tweets. One that holds no more than they did may be only what was salvaged, unless it is the same kind of file.
import { basename } from 'node:path';
import type { Catalog } from '../store/catalog.js';

interface MemberTotals {
  input: bigint;
  member: string;
  records: bigint;
  minId: bigint | null;
  maxId: bigint | null;
  damaged: bigint;
}

interface InputRow {
  path: string;
  size: bigint | null;
  head: Buffer | null;
}

/** Call before an ingest. Gives the function that, after it, clears the earlier damage that it has made good. */
export function prepareHealing(catalog: Catalog): () => void {
  const last = catalog.prepare<[], number>('SELECT coalesce(max(id), 0) FROM pieces').pluck().get() as number;
  return () => catalog.transaction(() => heal(catalog, last)).immediate();
}

function heal(catalog: Catalog, last: number): void {
  const fresh = membersByInput(catalog, `id > ${last}`);
  if (fresh.size === 0) return;
  const copiesOf = copyFinder([...fresh.values()].flat());
  const selectInput = catalog.prepare<[bigint], InputRow>('SELECT * FROM inputs WHERE id = ?').safeIntegers();
  const rowOf = (input: bigint) => selectInput.get(input) as InputRow;

  const isReplaced = (input: bigint, members: MemberTotals[]) => {
    const holders = members
      .filter(({ minId }) => minId !== null)
      .map((member) => copiesOf(member).map((copy) => copy.input));
    const bad = rowOf(input);
    const isGoodCopy = (other: bigint) => {
      const [row, copies = []] = [rowOf(other), fresh.get(other)];
      return (
        holders.every((inputs) => inputs.includes(other)) &&
        copies.every(({ damaged }) => damaged === 0n) &&
        (isArchive(copies) || !isArchive(members)) &&
        (row.size === null || row.size >= (bad.size ?? 0n)) &&
        (recordsIn(copies) > recordsIn(members) || isWholeFormOf(bad, row))
      );
    };
    const candidates = holders[0] ?? [...fresh.keys()].filter((other) => looksLike(bad, rowOf(other)));
    return candidates.some((other) => other !== input && isGoodCopy(other));
  };

  const damagedInputs = 'SELECT input_id FROM damage CROSS JOIN pieces ON pieces.id = piece_id';
  const clear = catalog.prepare(
    `DELETE FROM damage WHERE piece_id IN (SELECT id FROM pieces WHERE input_id = ? AND member = ? AND id <= ${last})`,
  );
  for (const [input, members] of membersByInput(
    catalog,
    `id <= ${last} AND input_id IN (${damagedInputs})`,
  )) {
    const hasGoodCopy = isReplaced(input, members);
    for (const member of members.filter(({ damaged }) => damaged > 0n)) {
      if (hasGoodCopy || copiesOf(member).some(({ records }) => records > member.records))
        clear.run(input, member.member);
    }
  }
}

function membersByInput(catalog: Catalog, condition: string): Map<bigint, MemberTotals[]> {
  const select = catalog.prepare<[], MemberTotals>(
    `SELECT input_id AS input, member, sum(tweets + deletes) AS records, min(min_id) AS minId, max(max_id) AS maxId,
            sum(id IN (SELECT piece_id FROM damage)) AS damaged
     FROM pieces WHERE ${condition} GROUP BY +input_id, member`,
  );
  return groupBy(select.safeIntegers().all(), ({ input }) => [input]);
}

function copyFinder(members: MemberTotals[]): (member: MemberTotals) => MemberTotals[] {
  const ends = ({ minId, maxId }: MemberTotals) => [minId, maxId].filter((id) => id !== null);
  const sound = members.filter(({ damaged }) => damaged === 0n);
  const byEnd = groupBy(sound, ends);
  return (member) => {
    const [low, high] = ends(member);
    return ends(member)
      .flatMap((id) => byEnd.get(id) ?? [])
      .filter((copy) => copy.records >= member.records && ends(copy)[0] <= low && ends(copy)[1] >= high);
  };
}

function isArchive(members: MemberTotals[]): boolean {
  return members.some(({ member }) => member !== '');
}

function recordsIn(members: MemberTotals[]): bigint {
  return members.reduce((sum, { records }) => sum + records, 0n);
}

/** Of two pipes, which have neither size nor head, this is assumed. */
function isWholeFormOf(bad: InputRow, other: InputRow): boolean {
  return bad.size === other.size || startsAlike(bad, other);
}

function startsAlike({ head }: InputRow, other: InputRow): boolean {
  return !!head?.length && !!other.head?.subarray(0, head.length).equals(head);
}

/** For an input that gave no tweets, which leaves only its name and bytes to go by. */
function looksLike(bad: InputRow, other: InputRow): boolean {
  return basename(bad.path) === basename(other.path) && (startsAlike(bad, other) || bad.size === other.size);
}

function groupBy<T>(items: T[], keysOf: (item: T) => bigint[]): Map<bigint, T[]> {
  const groups = new Map<bigint, T[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)?.push(item);
    }
  }
  return groups;
}
