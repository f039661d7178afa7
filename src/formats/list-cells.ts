// Finds the entries of a list in whatever it was saved as: lines, a row, an array, or one column of any table.
import { type Span, spanOf } from '../arrow/span.js';
import { describeDamage, OldnewsError, placeOf } from '../errors.js';
import { type Chunk, type Flaw, Gap } from '../input/gap.js';
import { readMembers } from '../input/members.js';
import { uncutOf } from '../input/text/cutter.js';
import { asUtf8 } from '../input/text/encodings.js';
import type { Member } from '../input/walk.js';
import { CsvRows } from './csv/rows.js';
import { openMember, type Table } from './open.js';
import { floatText } from './table.js';

export interface ListKind {
  /** What a column of such entries is called, the most telling first. */
  names: readonly RegExp[];
  /** Whether a cell is surely an entry. Of columns with no known name, the first that is mostly such is taken. */
  isEntry(text: string): boolean;
  /** Whether a comma can be part of an entry. */
  mayHoldCommas?: boolean;
  /** Called when entries that are not UTF-8 have been read. */
  onLegacy?(): void;
  /** A quicker way to take the leading lines of some text, as long as they are entries and nothing else. */
  takeBare?(text: Uint8Array): { end: number; lineFeeds: number };
}

/** `heading` is the column's name, if it has a known one. A flaw that is returned ends the reading with an error. */
export type Visit = (cell: Span, heading: string | undefined) => Flaw | undefined;

type Fail = (flaw: Flaw, line?: number) => never;

/** An array of numbers or strings, as JSON or Python writes it. */
const ARRAY = /^\s*\[\s*(\d+\s*[,\]]|["'])/;
const ARRAY_ITEM = /"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'|[^\s,[\]]+/g;

/** No text holds this, so with it as the delimiter each line is one cell. */
const NO_DELIMITER = '\x1f';

/** The list may be compressed, or be a folder or an archive of several. Any damage to it is an error. */
export async function visitList(path: string, kind: ListKind, visit: Visit): Promise<void> {
  const recognise = (names: readonly string[]) => (namedColumn(names, kind) < 0 ? undefined : {});
  for await (const found of readMembers([path], { jobs: 1 })) {
    const isNamed = found.input === path && found.name === undefined;
    const fail = ({ cause, remedy }: Flaw, line?: number): never => {
      throw new OldnewsError(describeDamage({ input: found.input, member: found.name, line, cause, remedy }));
    };
    for await (const opened of openMember(await withArrayAsLines(found), {
      recognise,
      anyRecords: true,
      isNamed,
    })) {
      if (opened instanceof Gap) fail(opened);
      else if (opened.kind === 'table')
        await visitTable(opened, kind, /\.[ct]sv\b/i.test(placeOf(found)), visit, fail);
      else if (opened.kind === 'json')
        fail({ cause: 'it holds JSON records, not a list', remedy: 'Put one entry on each line.' });
      else if (isNamed || opened.mayHoldTweets)
        fail({ cause: `it is ${opened.what}`, remedy: opened.remedy ?? 'Save the list as text.' });
    }
  }
}

async function withArrayAsLines(member: Member): Promise<Member> {
  const head = (await member.bytes.peek(128))
    .toString('latin1')
    .replace(/^(\xff\xfe|\xfe\xff|\xef\xbb\xbf)|\0/g, '');
  if (!ARRAY.test(head)) return member;
  async function* lines(): AsyncGenerator<Chunk> {
    const parts: Uint8Array[] = [];
    for await (const chunk of await asUtf8(member.bytes)) {
      if (chunk instanceof Gap) return yield chunk;
      parts.push(chunk);
    }
    const items = Array.from(Buffer.concat(parts).toString().matchAll(ARRAY_ITEM), ([all, double, single]) =>
      double === undefined && single === undefined
        ? all
        : `"${unescaped(double ?? single).replaceAll('"', '""')}"`,
    );
    yield Buffer.from(items.join('\n'));
  }
  return { ...member, bytes: uncutOf(lines()).bytes };
}

function unescaped(text: string): string {
  return text.replace(/\\u([\da-f]{4})|\\(.)/gi, (_, code, character) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : /[nrt]/.test(character) ? ' ' : character,
  );
}

function namedColumn(names: readonly string[], kind: ListKind): number {
  const places = kind.names.map((form) => names.findIndex((name) => form.test(name)));
  return places.find((place) => place >= 0) ?? -1;
}

async function visitTable(found: Table, kind: ListKind, isCsv: boolean, visit: Visit, fail: Fail) {
  const named = namedColumn(found.names, kind);
  const table =
    named < 0 && found.format !== 'sqlite' ? (found.withoutHeader?.(found.names) ?? found) : found;
  const { names, sample, csv } = table;
  const isEntryIn = (column: number) => (row: (string | null)[]) => kind.isEntry(row[column]?.trim() ?? '');
  const likeliest = names.findIndex((_, at) => 2 * sample.filter(isEntryIn(at)).length >= sample.length);
  const column = named >= 0 ? named : Math.max(likeliest, 0);
  const heading = names[named];
  if (!csv) return visitColumn(table, names[column], (cell) => visit(cell, heading), fail);

  const isOneRow =
    named < 0 && sample.length === 1 && sample[0].every((cell) => !cell || kind.isEntry(cell.trim()));
  const isRegular = names.length > 1 && sample.every((row) => row.length > 1);
  const isLines =
    kind.mayHoldCommas && !csv.countsRows && !isOneRow && !isRegular && (names.length === 1 || !isCsv);
  const layout = isLines ? { ...csv, delimiter: NO_DELIMITER, names: [names[column]] } : csv;
  // In a table, what lies above the first entry is a header of names that we do not know.
  let above = named < 0 && isRegular ? sample.findIndex(isEntryIn(column)) : 0;
  let { line } = csv;
  for await (const { text, gap } of table.pieces()) {
    const bare = names.length === 1 ? kind.takeBare?.(text) : undefined;
    const rows = new CsvRows(text.subarray(bare?.end), layout);
    line += bare?.lineFeeds ?? 0;
    while (rows.next()) {
      if (above-- > 0) continue;
      for (
        let at = isOneRow || isLines ? 0 : column, last = isOneRow ? rows.width - 1 : at;
        at <= last;
        at++
      ) {
        const cell = rows.cell(at);
        const flaw = rows.flaw ?? (cell && visit(cell, heading));
        if (flaw) fail(flaw, line + rows.line);
      }
    }
    line += rows.lineFeeds;
    if (rows.legacyCells > 0) kind.onLegacy?.();
    if (gap) fail(gap);
  }
}

async function visitColumn(table: Table, name: string, visit: (cell: Span) => Flaw | undefined, fail: Fail) {
  const { valueReaders } = await import('../arrow/cells/values.js');
  for await (const batch of table.batches?.([name]) ?? []) {
    if (batch instanceof Gap) return fail(batch);
    const [read] = valueReaders(batch);
    for (let row = 0; row < batch.numRows; row++) {
      const value = read(row);
      const flaw =
        value !== null &&
        visit(spanOf(Buffer.from(typeof value === 'number' ? floatText(value) : String(value))));
      if (flaw) fail(flaw);
    }
  }
}
