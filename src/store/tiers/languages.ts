// The tiers hold a language as its number in the `languages` table.
import { OldnewsError } from '../../errors.js';
import type { Catalog } from '../catalog.js';
import { sql } from '../sql.js';
import { MOST_LANGUAGES } from './cells.js';

export function findLanguage(catalog: Catalog, code: string): number | undefined {
  return sql<number>(catalog, 'SELECT id FROM languages WHERE code = ?').pluck().get(code.toLowerCase());
}

export function registerLanguage(catalog: Catalog, code: string): number {
  const insert = sql(catalog, 'INSERT INTO languages (code) VALUES (?)');
  const id = findLanguage(catalog, code) ?? Number(insert.run(code.toLowerCase()).lastInsertRowid);
  if (id < MOST_LANGUAGES) return id;
  throw new OldnewsError(
    `the store's tweets have more than ${MOST_LANGUAGES - 1} values of "lang", which cannot all be languages. Correct the input and ingest it into a new store.`,
  );
}

/** A test of a language's number. With no codes, every language passes. */
export function languageFilter(catalog: Catalog, codes?: readonly string[]): (language: number) => boolean {
  if (!codes) return () => true;
  const ids = codes.map((code) => findLanguage(catalog, code));
  return (language) => ids.includes(language);
}
