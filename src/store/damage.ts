// The catalog's list of input that was skipped.
import type { Damage } from '../errors.js';
import type { Catalog } from './catalog.js';

export function countDamage(catalog: Catalog): number {
  return catalog.prepare<[], number>('SELECT count(*) FROM damage').pluck().get() as number;
}

/** In the order in which it was met. */
export function listDamage(catalog: Catalog): Damage[] {
  const select = catalog.prepare<[], Required<Damage>>(
    `SELECT path AS input, damage.member, line, cause, remedy
     FROM damage JOIN pieces ON pieces.id = piece_id JOIN inputs ON inputs.id = input_id ORDER BY damage.id`,
  );
  return select
    .all()
    .map((row) => ({ ...row, member: row.member ?? undefined, line: row.line ?? undefined }));
}
