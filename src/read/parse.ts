// The task that worker threads spend their time in: one piece of input to columns.
import type { Span } from '../arrow/span.js';
import type { CsvLayout } from '../formats/csv/layout.js';
import { CsvRows } from '../formats/csv/rows.js';
import type { DecoderName } from '../input/bzip2/blocks.js';
import { bzip2Chunks } from '../input/bzip2/whole.js';
import { type Chunk, Gap } from '../input/gap.js';
import { gzipChunks } from '../input/gzip.js';
import { ownCopy } from '../input/own-copy.js';
import { wrappingOf } from '../input/sniff.js';
import { lastBoundary } from '../input/text/boundary.js';
import { framingOf } from '../input/text/framing.js';
import { type Edges, RecordReader } from '../input/text/records.js';
import type { Packed } from '../input/walk.js';
import { INPUT_SIZE, JsonScanner } from '../kernel/json.js';
import { isTrap, TRAPPED } from '../kernel/load.js';
import type { PackedCondition } from '../query/condition.js';
import { BadRecord } from '../tweet/draft.js';
import { KEY_NAMES } from '../tweet/keys.js';
import { Mapping } from '../tweet/table/mapping.js';
import { RowReader } from '../tweet/table/row.js';
import type { BundleTask, Share } from './bundle.js';
import { type CollectOptions, Collector, type Contents } from './collector.js';
import { checksumOf } from './fingerprint.js';

export interface ParseTask extends CollectOptions, Edges {
  bytes: Uint8Array;
  /** Set if the bytes are a whole compressed file. */
  codec?: Packed['codec'];
  bzip2?: DecoderName;
  where?: PackedCondition;
  /** The lines are no longer the input's own, as when they were an array's items. */
  isUnwrapped?: boolean;
  /** Set if the bytes are CSV rather than JSON. */
  csv?: CsvLayout;
  /** The column of the CSV that holds each tweet whole, as JSON. */
  rawColumn?: number;
  /** Whether to give the checksum of the bytes, and so spare the main thread a pass over them. */
  needsChecksum?: boolean;
}

type Text = Edges & Pick<ParseTask, 'bytes' | 'codec' | 'bzip2' | 'isUnwrapped' | 'records'>;

/** Text is scanned this much at a time, while it is still in the processor's cache. */
const STEP = 256 << 10;

let scanner: JsonScanner | undefined;

/**
 * It outlives its piece on purpose. Were the garbage collected while no reader lived, the engine would forget the shapes
 * of its objects, and compile all the code that knew them again.
 */
let reader: RecordReader;

/** A compressed file is given back if it turns out to be anything but a modest, sound run of records. */
export async function parse(task: ParseTask): Promise<Contents | Uint8Array> {
  const { where, codec } = task;
  const matching = where && (await import('./matching.js'));
  const checksum = task.needsChecksum ? checksumOf(task.bytes) : undefined;
  const contents = parsePiece(task);
  if (contents instanceof Uint8Array) return contents;
  contents.checksum = checksum;
  return matching ? matching.withMatches(contents, where, codec !== undefined) : contents;
}

function parsePiece(task: ParseTask): Contents | Uint8Array {
  scanner ??= new JsonScanner(KEY_NAMES);
  try {
    scanner.discard();
    const collector = new Collector(scanner, task);
    return task.csv ? parseCsv(task, task.csv, scanner, collector) : parseJson(task, scanner, collector);
  } catch (error) {
    if (!isTrap(error)) throw error;
    scanner = new JsonScanner(KEY_NAMES);
    const collector = new Collector(scanner, task);
    collector.bad(new BadRecord(`${TRAPPED}, somewhere in the few megabytes that start here`));
    return collector.finish(0, () => ({ bytes: new Uint8Array(0) }));
  }
}

/** Undefined unless every member is sound, and holds only tweets and notices in a form that Twitter gave them. */
export function parseBundle({ members, ...task }: BundleTask): (Contents & { shares: Share[] }) | undefined {
  scanner ??= new JsonScanner(KEY_NAMES);
  try {
    const collector = new Collector(scanner, task);
    const shares: Share[] = [];
    let [start, before] = [0, collector.counts];
    for (const { end, codec, isUnwrapped } of members) {
      scanner.discard();
      const member = { bytes: task.bytes.subarray(start, end), codec, isUnwrapped, bzip2: task.bzip2 };
      const lineFeeds = readJson(member, scanner, collector);
      const now = collector.counts;
      const [tweets, deletes] = [now.tweets - before.tweets, now.deletes - before.deletes];
      const notices = now.notices - before.notices;
      if (lineFeeds === undefined || tweets + deletes + notices === 0) return undefined;
      shares.push({ tweets, deletes, notices, blankLines: now.blankLines - before.blankLines, lineFeeds });
      [start, before] = [end, now];
    }
    const contents = collector.finish(0, () => task);
    const { problems, tally } = contents;
    const isPlain =
      problems.length + tally.madeIds + Object.keys(tally.spoiled).length === 0 && !tally.columns;
    return isPlain ? { ...contents, shares } : undefined;
  } catch (error) {
    if (!isTrap(error)) throw error;
    scanner = undefined;
    return undefined;
  }
}

function parseJson(task: ParseTask, json: JsonScanner, collector: Collector): Contents | Uint8Array {
  const lineFeeds = readJson(task, json, collector);
  if (lineFeeds === undefined) return task.bytes;
  const decompressed = () => (task.where ? json.input : ownCopy([json.input]));
  return collector.finish(lineFeeds, () => ({ bytes: task.codec ? decompressed() : task.bytes }));
}

/** Gives the number of line feeds, or undefined to decline a compressed file. */
function readJson(task: Text, json: JsonScanner, collector: Collector): number | undefined {
  reader = new RecordReader(json, collector, task.isUnwrapped);
  collector.cursor = reader;
  let { afterGap } = task;
  let total = 0;
  let done = 0;
  let nextTry = 0;

  for (const chunk of textOf(task)) {
    if (chunk instanceof Gap || total + chunk.length > INPUT_SIZE) return undefined;
    if (task.codec && total === 0 && !startsWithRecords(chunk)) return undefined;
    total += chunk.length;
    for (let at = 0; at < chunk.length; at += STEP) {
      json.append(chunk.subarray(at, at + STEP));
      const pending = json.input.subarray(done);
      if (pending.length < nextTry) continue;
      const length = lastBoundary(pending);
      // Searching a long record afresh at every step would take quadratic time.
      nextTry = length > 0 ? 0 : 2 * pending.length;
      if (length === 0) continue;
      reader.read(done, done + length, { afterGap });
      afterGap = false;
      if (task.records) done += length;
      else json.discard(length);
    }
  }
  reader.read(done, json.input.length, { afterGap, beforeGap: task.beforeGap });
  return reader.line - 1;
}

function parseCsv(task: ParseTask, csv: CsvLayout, json: JsonScanner, collector: Collector): Contents {
  const { bytes, rawColumn, origin: { partition = {} } = {} } = task;
  const habits = { ...task.habits, wanted: task.columns };
  const rows = new CsvRows(bytes, csv);
  const width = csv.names.length;
  const constants = Object.values(partition);
  const mapping = new Mapping([...csv.names, ...Object.keys(partition)], habits.map);
  const rowReader = new RowReader(mapping, habits, collector.tally);
  // The 2013 personal archive gives each of a tweet's links a cell, past the last column.
  const isRagged = csv.names.at(-1) === 'expanded_urls';
  const least = 1 + (rawColumn ?? Math.min(mapping.textColumn ?? 0, width - 1));
  const textOfCell = cellDecoder(bytes);
  const row = (column: number) => {
    if (column >= width) return constants[column - width];
    return isRagged && column === width - 1
      ? rows.texts().slice(column).join(' ')
      : textOfCell(rows.cell(column));
  };

  const read = () => {
    const flaw = rows.flaw ?? (isRagged ? undefined : rows.surplus());
    if (flaw) throw new BadRecord(flaw.cause, flaw.remedy);
    if (rows.width < least) throw new BadRecord(`the row ends after ${rows.width} of its ${width} cells`);
    if (rawColumn !== undefined) {
      const cell = Buffer.from(rows.text(rawColumn)?.trim() ?? '');
      json.discard();
      json.append(cell);
      if (json.scan(0) !== cell.length) throw new BadRecord(`"${csv.names[rawColumn]}" is not valid JSON`);
      collector.readJson();
    } else if (mapping.holdsDeletes) collector.delete(rowReader.delete(row));
    else collector.tweet(rowReader.tweet(row));
  };
  collectRows(rows, collector, read);
  collector.tally.repairedTexts += rows.legacyCells;
  if (!habits.isExported) collector.tally.columns = mapping.used();
  return collector.finish(rows.lineFeeds, () => ({ bytes, csv }));
}

/** A function of its own, since the engine would otherwise compile all of `parseCsv` again for each piece's loop. */
function collectRows(rows: CsvRows, collector: Collector, read: () => void): void {
  collector.cursor = rows;
  while (rows.next()) collector.record(rows.start, rows.end, read);
}

/** A call into Node to decode a cell costs more than all else that is done with it. An ASCII cell is cut from one string. */
function cellDecoder(piece: Uint8Array): (cell: Span | null) => string | null {
  const whole = Buffer.from(piece.buffer, piece.byteOffset, piece.length).toString('latin1');
  let known: Uint8Array | undefined;
  return (cell) => {
    if (!cell) return null;
    const { bytes, start, end } = cell;
    let at = start;
    // A cell that had to be unescaped lies in a small buffer of its own.
    known ??= bytes.buffer === piece.buffer && bytes.byteOffset === piece.byteOffset ? bytes : undefined;
    if (bytes === known) while (at < end && bytes[at] < 0x80) at++;
    return at === end ? whole.slice(start, end) : (bytes as Buffer).toString(undefined, start, end);
  };
}

function textOf({ bytes, codec, bzip2 }: Text): Iterable<Chunk> {
  if (codec === 'bzip2') return bzip2Chunks(bytes, bzip2);
  return codec === 'gzip' ? gzipChunks(bytes) : [bytes];
}

function startsWithRecords(text: Uint8Array): boolean {
  const framing = framingOf(text);
  return (
    framing?.layout === 'records' && !framing.variable && !wrappingOf(Buffer.from(text.subarray(0, 512)))
  );
}
