// Files as people and programs write them. `openMember` tells from a member's first bytes what it is, and gives it in
// one of two shapes, both as pieces of text that any thread can parse: JSON records, or a table. Workbooks and
// databases become CSV on the way, and Parquet, Arrow and BSON become JSON lines, so what reads the pieces need know
// only those two. Each reader is loaded when it is first needed.
import { Gap } from '../input/gap.js';
import { isSideFile, mayDescribeDump, promisesJson, promisesWrapping } from '../input/names.js';
import { isDocument } from '../input/sniff.js';
import type { Uncut } from '../input/text/cutter.js';
import { type Framed, framed, framingOf, HEAD, mayBeJson, textOf } from '../input/text/framing.js';
import type { Member } from '../input/walk.js';
import { startsBson } from './bson/start.js';
import { findHeading } from './csv/header.js';
import { openCsv } from './csv.js';
import type { Table, TableOptions } from './table.js';
import { kindBy, type Unread, unreadOf } from './unread.js';
import { withWholeFile } from './whole-file.js';

export type { Table, Unread };

export interface OpenOptions extends TableOptions {
  /** The records need not be tweets, so any text that is not JSON is CSV, even of one column. */
  anyRecords?: boolean;
  /** The user named this very file, so its extension is no reason to pass it over. */
  isNamed?: boolean;
}

export interface JsonText extends Framed {
  kind: 'json';
  /** The collection, in one of mongodump's archives. */
  part?: string;
}

/** A gap is damage to report. */
export type Opened = JsonText | Table | Unread | Gap;

/** macOS puts one of these beside each file that it archives, under the same extension. */
const APPLE_DOUBLE = '\x00\x05\x16\x07';

const DUMP_NOTES = /^\{"(options|indexes|ServerVersion)"/;

/** Enough for every signature, and for the first entry's name in a zip. */
const SIGNATURE_BYTES = 512;

/** One NUL may be a stray in a cell. */
const BINARY = /^[^\n]*\0|\0{3}/;

const UNRECOGNISED = new Gap(
  'it is not JSON, nor a table, archive or compression that oldnews reads',
  'If it should hold tweets, fetch it again or unpack it, and rerun.',
);

/** A workbook gives a table for each sheet, and a database one for each of its own. An empty file gives nothing. */
export async function* openMember(member: Member, options: OpenOptions = {}): AsyncGenerator<Opened> {
  if (isSideFile(member)) return;
  if (member.resumed) return yield { kind: 'json', ...framed(member, undefined, options.latency) };
  // A live pipe may send one short line and then fall silent.
  const isLine = (start: Buffer) =>
    options.latency !== undefined && start.includes('\n') && !start.includes(0);
  const head = await member.bytes.peek(SIGNATURE_BYTES, (start) => isLine(start) && start[0] >= 0x20);
  const signature = head.toString('latin1', 0, 16);
  const path = member.name ?? member.input;
  if (signature.startsWith(APPLE_DOUBLE) || (mayDescribeDump(member) && DUMP_NOTES.test(signature))) return;

  const columnar = () => import('./columnar.js');
  if (/^PAR1[^ -~]/.test(signature)) return yield* withWholeFile(member, (await columnar()).openParquet);
  if (signature.startsWith('ARROW1\0')) return yield* withWholeFile(member, (await columnar()).openArrowFile);
  if (/^\xff{4}...\0/s.test(signature)) return yield* (await columnar()).openArrowStream(member.bytes);
  if (signature === 'SQLite format 3\0')
    return yield* (await import('./sqlite.js')).openSqlite(member, options);
  const other = kindBy('start', head, path);
  if (isDocument(head) && !other?.mayHoldTweets) {
    const { openWorkbook } = await import('./xlsx/workbook.js');
    return yield* withWholeFile(member, (file) => openWorkbook(file, options));
  }
  if (startsBson(head)) {
    for await (const found of (await import('./bson/dump.js')).openDump(member))
      yield found instanceof Gap ? found : { kind: 'json', part: found.part, ...framed(found.text) };
    return;
  }
  if (other) return yield isBroken(member, other) ? UNRECOGNISED : other;
  const opened = await openText(member, await textOf(member), options);
  if (opened) yield opened;
}

async function openText(member: Member, text: Uncut, options: OpenOptions): Promise<Opened | undefined> {
  const { latency } = options;
  const opensAsJson = (start: Buffer) => /^\s*[{[]/.test(start.toString('latin1', 0, 64));
  const isTold = (start: Buffer) =>
    framingOf(start) !== undefined ||
    (!opensAsJson(start) && findHeading(start, false, options)?.isSure === true);
  const head = await text.bytes.peek(HEAD, latency === undefined ? undefined : isTold);
  const framing = options.columns && !opensAsJson(head) ? undefined : framingOf(head);
  // Only tweets are kept in an object by their IDs. Any other record may have a field whose name is a number.
  if (framing?.layout === 'keyed' && options.anyRecords) framing.layout = 'records';
  if (framing) return { kind: 'json', ...framed(text, framing, latency) };

  const path = member.name ?? member.input;
  const start = head.toString('latin1', 0, 4096);
  const isBlank = !/\S/.test(start);
  const expectsJson = promisesJson(member) && mayBeJson(head);
  if (!BINARY.test(start) && !(expectsJson && /^\s*\{/.test(start))) {
    const table = await openCsv(text, options);
    if (table && (options.columns || options.recognise?.(table.names))) return table;
    const isOtherKind = !options.isNamed && kindBy('name', head, path);
    if (table && !isOtherKind && (options.anyRecords || isRegular(table, member))) return table;
  }
  if (expectsJson) return { kind: 'json', ...framed(text, undefined, latency) };
  const gap = text.bytes.takeGap();
  if (gap || (isBlank && head.length < HEAD)) return gap;
  const unread = unreadOf(head, path);
  return isBroken(member, unread) ? UNRECOGNISED : unread;
}

/** Prose has commas too, but not the same number on each line. JSON that has lost its start may have. */
function isRegular({ names, sample }: Table, member: Member): boolean {
  if (/\.[ct]sv(\.\w+)?$/i.test(member.name ?? member.input)) return true;
  if (promisesJson(member) && (member.name ?? member.input) !== '-') return false;
  const fitting = sample.filter((row) => row.length === names.length).length;
  return names.length > 1 && 2 * fitting > sample.length;
}

/** A download that failed leaves an error page, or rubbish, under the name of what was wanted. */
function isBroken(member: Member, { remedy }: Unread): boolean {
  return !remedy && (promisesJson(member) || promisesWrapping(member));
}
