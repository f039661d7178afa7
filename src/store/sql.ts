import type { Statement } from 'better-sqlite3';
import type { Catalog } from './catalog.js';

const prepared = new WeakMap<Catalog, Map<string, Statement>>();

/** Preparing a statement costs more than most look-ups, so each is prepared once for a catalog. */
export function sql<Row>(catalog: Catalog, text: string): Statement<unknown[], Row> {
  const statements = prepared.get(catalog) ?? new Map<string, Statement>();
  prepared.set(catalog, statements);
  if (!statements.has(text)) statements.set(text, catalog.prepare(text));
  return statements.get(text) as Statement<unknown[], Row>;
}
