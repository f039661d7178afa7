// Copying what a store has read into another's catalog: its inputs, their pieces and their damage. Afterwards
// `stats` on the target counts all of it, and `ingest` does not read it again.
import type { Catalog } from '../store/catalog.js';
import { sql } from '../store/tiers/schema.js';

interface Input {
  id: bigint;
  path: string;
  share: string;
  stamp: string;
  resume_at: bigint;
  complete: bigint;
}

interface Piece {
  id: bigint;
  member: string;
  fingerprint: string;
  tweets: bigint;
  duplicates: bigint;
}

/**
 * `added` is the number of IDs that were new to the target. The rest of what the copied pieces had stored becomes
 * their duplicates, so the totals are those of ingesting them into the target.
 */
export function copyLedger(target: Catalog, source: Catalog, added: number): void {
  let toKeep = BigInt(added);
  for (const input of rows<Input>(source, 'inputs ORDER BY id')) {
    const inputId = mergeInput(target, input);
    const known = new Set(rows<Piece>(target, 'pieces WHERE input_id = ?', inputId).map(identityOf));
    for (const piece of rows<Piece>(source, 'pieces WHERE input_id = ? ORDER BY id', input.id)) {
      if (known.has(identityOf(piece))) continue;
      const kept = piece.tweets - piece.duplicates < toKeep ? piece.tweets - piece.duplicates : toKeep;
      toKeep -= kept;
      const pieceId = insert(target, 'pieces', {
        ...piece,
        input_id: inputId,
        duplicates: piece.tweets - kept,
      });
      for (const damage of rows<object>(source, 'damage WHERE piece_id = ? ORDER BY id', piece.id)) {
        insert(target, 'damage', { ...damage, piece_id: pieceId });
      }
    }
  }
}

const identityOf = ({ member, fingerprint }: Piece) => `${fingerprint} ${member}`;

function mergeInput(target: Catalog, input: Input): bigint {
  const [known] = rows<Input>(target, 'inputs WHERE path = ? AND share = ?', input.path, input.share);
  if (!known) return insert(target, 'inputs', input);
  sql(
    target,
    'UPDATE inputs SET resume_at = max(resume_at, ?), complete = max(complete, ?) WHERE id = ? AND stamp = ?',
  ).run(input.resume_at, input.complete, known.id, input.stamp);
  return known.id;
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
