// Any JSON objects, one a line. Only the wanted fields become JavaScript values.
import { isUtf8 } from 'node:buffer';
import { NOT_UTF8 } from '../formats/text.js';
import { JsonScanner, Kind, type Node } from '../kernel/json.js';
import { NOTICE_NAMES } from '../tweet/keys.js';
import type { JsonColumns } from './json-columns.js';
import { LineJoiner } from './portion.js';
import { type Flaw, NOTICE, type TablePortion } from './table.js';

const NOTICE_KEYS = ['delete', ...NOTICE_NAMES];

const LF = 0x0a;
const CR = 0x0d;
const isSpace = (byte: number) => byte === 0x20 || byte === 0x09 || byte === CR || byte === LF;

const MALFORMED: Flaw = {
  cause: 'the line is not a whole JSON object',
  remedy: 'Check whether it was cut. Each record must be on a line of its own.',
};

type Fields = ReturnType<TablePortion['fieldsOf']>;

/** Reads `fields` from lines. `user.id` is the field of that name, or else `id` within `user`. */
export class NdjsonReader {
  private readonly scanner: JsonScanner;
  private readonly paths: { whole: number; steps: number[] }[];

  constructor(
    fields: readonly string[],
    private readonly columns: JsonColumns,
  ) {
    const keys = [...new Set([...NOTICE_KEYS, ...fields.flatMap((field) => [field, ...field.split('.')])])];
    this.scanner = new JsonScanner(keys);
    this.paths = fields.map((field) => ({
      whole: keys.indexOf(field),
      steps: field.split('.').map((step) => keys.indexOf(step)),
    }));
  }

  /** `text` comes in whole lines. */
  async *portions(text: AsyncIterable<Buffer>, place: string): AsyncGenerator<TablePortion> {
    let linesBefore = 0;
    for await (const bytes of text) {
      const portion = this.portionOf(bytes, place, linesBefore);
      linesBefore += portion.length;
      yield portion;
    }
  }

  private portionOf(bytes: Buffer, place: string, linesBefore: number): TablePortion {
    this.scanner.discard();
    this.scanner.append(bytes);
    const allUtf8 = isUtf8(bytes);
    const lineEnd = bytes.includes(LF) ? LF : CR;
    const starts: number[] = [];
    const ends: number[] = [];
    const fields: Fields[] = [];
    for (let start = 0, end = 0; start < bytes.length; start = end) {
      end = bytes.indexOf(lineEnd, start) + 1 || bytes.length;
      // `cat` leaves each file's byte-order mark in place.
      if (bytes[start] === 0xef && bytes[start + 1] === 0xbb && bytes[start + 2] === 0xbf) start += 3;
      starts.push(start);
      ends.push(end);
      fields.push(allUtf8 || isUtf8(bytes.subarray(start, end)) ? this.read(bytes, start, end) : NOT_UTF8);
    }
    const objectsAt = (rows: number[]) => rows.map((row) => bytes.toString('utf8', starts[row], ends[row]));
    const objects = () => objectsAt([...fields.keys()].filter((row) => Array.isArray(fields[row])));
    return {
      place,
      size: bytes.length,
      length: fields.length,
      numberOf: (row) => linesBefore + row + 1,
      fieldsOf: (row) => fields[row],
      objects,
      batch: (rows) => this.columns.batchOf(objectsAt(rows), objects, place),
      lines: {
        format: 'ndjson',
        of(rows) {
          const lines = new LineJoiner(bytes);
          for (const row of rows) lines.addLine(starts[row], ends[row]);
          return lines.chunks();
        },
      },
    };
  }

  private read(bytes: Buffer, start: number, end: number): Fields {
    const { scanner } = this;
    while (start < end && isSpace(bytes[end - 1])) end--;
    while (start < end && isSpace(bytes[start])) start++;
    if (start === end) return NOTICE;
    if (scanner.scan(start) !== end || scanner.kind(scanner.root) !== Kind.object) return MALFORMED;

    const { root } = scanner;
    const values = this.paths.map(({ whole, steps }) =>
      this.textOf(scanner.get(root, whole) || steps.reduce((node, step) => scanner.get(node, step), root)),
    );
    const isNotice = (_: string, key: number) => scanner.kind(scanner.get(root, key)) === Kind.object;
    return values.includes(null) && NOTICE_KEYS.some(isNotice) ? NOTICE : values;
  }

  /** A number keeps the digits that it was written with. */
  private textOf(node: Node): string | null {
    return node === 0 ? null : (this.scanner.string(node) ?? this.scanner.source(node));
  }
}
