// The catalog's record of what has been read, which lets a rerun do only what remains.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathOf, readHead, realPathOf } from '../input/paths.js';
import type { Source } from '../input/sources.js';
import type { Share } from '../read/bundle.js';
import type { ParsedPiece } from '../read/pieces.js';
import type { Catalog } from '../store/catalog.js';
import { sql } from '../store/sql.js';

/** What the catalog keeps of a piece. */
export interface PieceEntry
  extends Pick<ParsedPiece, 'type' | 'source' | 'name' | 'offset' | 'fingerprint' | 'damage'> {
  counts: Share & { duplicates: number };
  minId: bigint | null;
  maxId: bigint | null;
}

export type LedgerEntry = PieceEntry | { type: 'end'; source: Source };

export interface Input {
  path: string;
  share: string;
  stamp: string;
  /** Its row, which it gets with its first piece: a file that holds no tweets leaves no trace. */
  id?: number;
  /** No earlier run has read any of it. */
  isNew?: boolean;
  /** For a pipe, the rows of the pieces that it has sent in this run. */
  sent?: number[];
}

const HEAD_BYTES = 64;

export class Ledger {
  private readonly inputs = new Map<Source, Input>();

  constructor(private readonly catalog: Catalog) {}

  /**
   * Parts the sources into those that are wholly stored, and the rest, each from where it was left. With `again`, every
   * file is treated as changed, so that what an earlier run could not read gets another try.
   */
  resume(sources: Source[], { again = false } = {}): { done: Source[]; left: Source[] } {
    const done: Source[] = [];
    const left: Source[] = [];
    const seen = new Set<string>();
    const sort = (source: Source) => {
      const input = identify(source);
      const key = `${input.share} ${input.path}`;
      const resumeAt = seen.has(key) ? undefined : this.reopen(input, again);
      seen.add(key);
      if (resumeAt === undefined) done.push(source);
      else {
        const { from = 0, until = Infinity } = source.share ?? {};
        const rest = { ...source, share: { from: Math.max(from, resumeAt), until } };
        this.inputs.set(rest, source.size === undefined ? { ...input, sent: [] } : input);
        left.push(rest);
      }
    };
    this.catalog.transaction(() => sources.forEach(sort)).immediate();
    return { done, left };
  }

  /** For a piece that is already stored, how many line feeds it holds. */
  readonly storedLinesOf = (source: Source, fingerprint: () => string): number | undefined => {
    const { id, sent, isNew } = this.inputs.get(source) as Input;
    if (isNew) return undefined;
    const text = 'SELECT id, line_feeds FROM pieces WHERE input_id = ? AND fingerprint = ?';
    const piece = sql<{ id: number; line_feeds: number }>(this.catalog, text).get(id, fingerprint());
    if (piece) sent?.push(piece.id);
    return piece?.line_feeds;
  };

  /** Call inside the transaction that records the entries' files. */
  record(entries: LedgerEntry[]): void {
    const reached = new Map<Input, number>();
    for (const entry of entries) {
      const input = this.inputs.get(entry.source) as Input;
      if (entry.type === 'piece') reached.set(input, entry.offset);
      if (entry.type === 'piece') this.recordPiece(input, entry);
      // A merge needs every share of a file, even an empty one, to know that it has the whole.
      else if (input.id !== undefined || input.share) this.recordEnd(input, entry.source);
    }
    for (const [{ id }, offset] of reached)
      this.run('UPDATE inputs SET resume_at = ? WHERE id = ?', offset, id);
  }

  /** Where to read on from. Undefined if nothing is left. */
  private reopen(input: Input, again: boolean): number | undefined {
    const known = sql<{ id: number; stamp: string; resume_at: number; complete: number }>(
      this.catalog,
      'SELECT id, stamp, resume_at, complete FROM inputs WHERE path = ? AND share = ?',
    ).get(input.path, input.share);
    input.id = known?.id;
    input.isNew = !known;
    if (!known || input.stamp === '') return 0;
    if (known.stamp === input.stamp && !again) return known.complete ? undefined : known.resume_at;
    restamp(this.catalog, known.id, input.stamp);
    return 0;
  }

  private recordPiece(input: Input, piece: PieceEntry): void {
    const { tweets, duplicates, deletes, notices, blankLines, lineFeeds } = piece.counts;
    const pieceId = this.run(
      `INSERT INTO pieces (input_id, member, fingerprint, min_id, max_id,
                           tweets, duplicates, deletes, notices, blank_lines, line_feeds)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      [this.rowOf(input), piece.name ?? '', piece.fingerprint, piece.minId, piece.maxId],
      [tweets, duplicates, deletes, notices, blankLines, lineFeeds],
    );
    input.sent?.push(pieceId);
    const insert = 'INSERT INTO damage (piece_id, member, line, cause, remedy) VALUES (?, ?, ?, ?, ?)';
    for (const { member, line, cause, remedy } of piece.damage)
      this.run(insert, pieceId, member, line, cause, remedy);
  }

  private recordEnd(input: Input, { input: name, size }: Source): void {
    const head = size === undefined ? null : readHead(name, HEAD_BYTES);
    this.run(
      'UPDATE inputs SET complete = 1, size = ?, head = ? WHERE id = ?',
      size,
      head,
      this.rowOf(input),
    );
    if (input.sent) this.setAsideIfDamaged(input.path, JSON.stringify(input.sent));
  }

  /**
   * All that ever comes down a pipe shares one row. A damaged run gets its own, so that it can be told from the
   * others, and so that a later run is read in full and can be matched with it as a good copy.
   */
  private setAsideIfDamaged(path: string, pieces: string): void {
    const listed = 'IN (SELECT value FROM json_each(?))';
    if (!sql(this.catalog, `SELECT 1 FROM damage WHERE piece_id ${listed}`).get(pieces)) return;
    const id = this.run(
      `INSERT INTO inputs (path, share, stamp, complete) VALUES (?, '', '', 1)`,
      `${path} (read at ${new Date().toISOString()})`,
    );
    this.run(`UPDATE pieces SET input_id = ? WHERE id ${listed}`, id, pieces);
  }

  private rowOf(input: Input): number {
    input.id ??= this.run('INSERT INTO inputs (path, share, stamp) VALUES (@path, @share, @stamp)', input);
    return input.id;
  }

  /** Gives the ID of the row that it inserted, if it did. */
  private run(statement: string, ...values: unknown[]): number {
    return Number(sql(this.catalog, statement).run(...values).lastInsertRowid);
  }
}

/** A pipe has no stamp: it is read every time, and only its pieces are known again. */
export function identify({ input, size, share: range }: Source): Input {
  const share = range ? `${range.from}-${range.until}` : '';
  if (size === undefined) return { path: input, share, stamp: '' };
  try {
    // A download keeps the server's modification time, so only the change time tells a good copy from a bad one.
    const { mtimeMs, ctimeMs } = statSync(pathOf(input));
    return { path: legible(realPathOf(input)), share, stamp: `${size} ${mtimeMs} ${ctimeMs}` };
  } catch {
    return { path: legible(resolve(input)), share, stamp: 'unreadable' };
  }
}

/** SQLite would turn every byte of a name that is not UTF-8 into one and the same character, so those are escaped. */
function legible(path: string): string {
  return pathOf(path) === path ? path : JSON.stringify(path).slice(1, -1);
}

/** Whether the catalog has all of a file as it now is. */
export function isStored(catalog: Catalog, source: Source): boolean {
  const text = 'SELECT 1 FROM inputs WHERE path = @path AND share = @share AND stamp = @stamp AND complete';
  return sql(catalog, text).get(identify(source)) !== undefined;
}

/** For a file that has grown or been fetched again. Its sound pieces will be known by their fingerprints. */
export function restamp(catalog: Catalog, id: number | bigint, stamp: string): void {
  sql(catalog, 'DELETE FROM pieces WHERE input_id = ? AND id IN (SELECT piece_id FROM damage)').run(id);
  sql(catalog, 'UPDATE inputs SET stamp = ?, resume_at = 0, complete = 0 WHERE id = ?').run(stamp, id);
}

/** Tells which of two stamps of one file is the later. */
export function changedAt(stamp: string): number {
  return Number(stamp.split(' ')[2] ?? 0);
}
