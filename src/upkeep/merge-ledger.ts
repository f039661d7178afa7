// Copying what a store has read into another's catalog: its inputs, their pieces and their damage. Afterwards
// `stats` on the target counts all of it, and `ingest` does not read it again.
import { prepareHealing } from '../ingest/heal.js';
import { changedAt, restamp } from '../ingest/ledger.js';
import type { Catalog } from '../store/catalog.js';
import { countDamage } from '../store/damage.js';
import { sql } from '../store/sql.js';

interface Input {
  id: bigint;
  path: string;
  share: string;
  stamp: string;
  size: bigint | null;
  head: Buffer | null;
  resume_at: bigint;
  complete: bigint;
}

interface Piece {
  id: bigint;
  fingerprint: string;
  tweets: bigint;
  duplicates: bigint;
}

/**
 * `added` is the number of IDs that were new to the target. The rest of what the copied pieces had stored becomes
 * their duplicates, so the totals are those of ingesting them into the target.
 */
export function copyLedger(target: Catalog, source: Catalog, added: number): void {
  const heal = countDamage(target) > 0 ? prepareHealing(target) : undefined;
  let toKeep = BigInt(added);
  for (const input of rows<Input>(source, 'inputs ORDER BY id')) {
    const whole = wholeInput(target, input);
    const isCurrent = whole.stamp === input.stamp;
    if (isCurrent) advance(target, whole, input);
    const known = new Set(
      rows<Piece>(target, 'pieces WHERE input_id = ?', whole.id).map((piece) => piece.fingerprint),
    );
    for (const piece of rows<Piece>(source, 'pieces WHERE input_id = ? ORDER BY id', input.id)) {
      const damage = rows<object>(source, 'damage WHERE piece_id = ? ORDER BY id', piece.id);
      if (known.has(piece.fingerprint) || (!isCurrent && damage.length > 0)) continue;
      const stored = piece.tweets - piece.duplicates;
      const duplicates = piece.duplicates + (stored > toKeep ? stored - toKeep : 0n);
      toKeep -= piece.tweets - duplicates;
      const pieceId = insert(target, 'pieces', { ...piece, input_id: whole.id, duplicates });
      for (const entry of damage) insert(target, 'damage', { ...entry, piece_id: pieceId });
    }
  }
  heal?.();
}

/** The target's row for all of a file, of which `input` may be one shard's share. */
function wholeInput(target: Catalog, input: Input): Input {
  const find = () => rows<Input>(target, `inputs WHERE path = ? AND share = ''`, input.path)[0];
  const known = find();
  if (!known) insert(target, 'inputs', { ...input, share: '', resume_at: 0, complete: 0 });
  else if (changedAt(input.stamp) > changedAt(known.stamp)) restamp(target, known.id, input.stamp);
  return find();
}

/** A share that starts where the target's reading ends carries it on, so shards in order add up to the whole. */
function advance(target: Catalog, whole: Input, { share, resume_at, complete, size, head }: Input): void {
  const [from, until] = share ? share.split('-').map(Number) : [0, Infinity];
  if (whole.complete || from > whole.resume_at) return;
  const isLast = until === Infinity;
  sql(
    target,
    'UPDATE inputs SET resume_at = max(resume_at, ?), complete = ?, size = ?, head = ? WHERE id = ?',
  ).run(complete && !isLast ? until : resume_at, isLast ? complete : 0, size, head, whole.id);
}

function rows<Row>(catalog: Catalog, from: string, ...values: unknown[]): Row[] {
  return sql<Row>(catalog, `SELECT * FROM ${from}`)
    .safeIntegers()
    .all(...values);
}

/** Inserts a row under a new ID, which it returns. */
function insert(catalog: Catalog, table: string, row: object): bigint {
  const columns = Object.keys(row).filter((name) => name !== 'id');
  const text = `INSERT INTO ${table} (${columns}) VALUES (${columns.map((name) => `@${name}`)})`;
  return BigInt(sql(catalog, text).run(row).lastInsertRowid);
}
