// Any JSON objects as parcels. Only the wanted fields become JavaScript values.
import type { Flaw } from '../input/gap.js';
import type { Piece } from '../input/text/cutter.js';
import { RecordReader } from '../input/text/records.js';
import { JsonScanner, Kind, type Node } from '../kernel/json.js';
import { isTrap, TRAPPED } from '../kernel/load.js';
import { NOTICE_NAMES } from '../tweet/keys.js';
import { type JsonColumns, withFields } from './json-columns.js';
import { compact, LineJoiner, NOTICE, type RecordParcel, type Wanted } from './parcels.js';

const NOTICE_KEYS = ['delete', ...NOTICE_NAMES];

/** MongoDB's Extended JSON puts a value that JSON has no type for in an object, under one of these keys. */
const WRAPPER_KEYS = [
  '$oid',
  '$numberLong',
  '$numberInt',
  '$numberDouble',
  '$numberDecimal',
  '$date',
  '$uuid',
];

const NO_OBJECT: Flaw = { cause: 'the record is not a JSON object', remedy: 'Mend it, or leave it out.' };
const REMEDY = 'Mend it, or check whether the file was cut.';

type Fields = ReturnType<RecordParcel['fieldsOf']>;

/** A scanner is costly to make, and holds nothing from one piece to the next. */
let kept: { keys: string; scanner: JsonScanner } | undefined;

/** Reads `fields` from records. `user.id` is the field of that name, or else `id` within `user`. */
export class JsonReader {
  private readonly scanner: JsonScanner;
  private readonly paths: { whole: number; steps: number[] }[];

  constructor(
    fields: readonly string[],
    private readonly columns: JsonColumns,
  ) {
    const steps = fields.flatMap((field) => [field, ...field.split('.')]);
    const keys = [...new Set([...NOTICE_KEYS, ...WRAPPER_KEYS, ...steps])];
    if (kept?.keys !== keys.join()) kept = { keys: keys.join(), scanner: new JsonScanner(keys) };
    this.scanner = kept.scanner;
    this.paths = fields.map((field) => ({
      whole: keys.indexOf(field),
      steps: field.split('.').map((step) => keys.indexOf(step)),
    }));
  }

  parcelOf({ text, afterGap, gap }: Piece, linesBefore: number, isUnwrapped: boolean, wanted: Wanted) {
    const { scanner } = this;
    const { place, constants } = wanted;
    const bytes = Buffer.from(text.buffer, text.byteOffset, text.length);
    const fallbacks = wanted.fields.map((name) => (Object.hasOwn(constants, name) ? constants[name] : null));
    const rows: { start: number; end: number; line: number; fields: Fields; written?: (string | null)[] }[] =
      [];
    const add = (start: number, end: number, fields: Fields) =>
      void rows.push({ start, end, line: reader.line, fields });
    const reader: RecordReader = new RecordReader(
      scanner,
      {
        record: (start, end) => {
          const nodes = this.paths.map(
            ({ whole, steps }) =>
              scanner.get(scanner.root, whole) ||
              steps.reduce((node, step) => scanner.get(node, step), scanner.root),
          );
          add(start, end, this.fieldsOf(nodes, fallbacks));
          if (nodes.some((node) => this.isNested(node)))
            rows[rows.length - 1].written = nodes.map((node) => this.asWritten(node));
        },
        blank: (start, end) => add(start, end, NOTICE),
        malformed: (cause) => add(0, 0, { cause, remedy: REMEDY }),
      },
      isUnwrapped,
    );
    try {
      scanner.discard();
      scanner.append(bytes);
      reader.read(0, bytes.length, { afterGap, beforeGap: gap !== undefined });
    } catch (error) {
      if (!isTrap(error)) throw error;
      kept = undefined;
      add(0, 0, { cause: TRAPPED, remedy: REMEDY });
    }

    const hasConstants = Object.keys(constants).length > 0;
    const isRecord = (row: number) => Array.isArray(rows[row].fields);
    const objectAt = (row: number) => {
      const object = bytes.toString('utf8', rows[row].start, rows[row].end);
      return hasConstants ? withFields(object, constants) : object;
    };
    const objects = () => [...rows.keys()].filter(isRecord).map(objectAt);
    const parcel: RecordParcel = {
      place,
      size: bytes.length,
      length: rows.length,
      numberOf: (row) => linesBefore + rows[row].line,
      fieldsOf: (row) => rows[row].fields,
      writtenFieldsOf: (row) => rows[row].written,
      objects,
      batch: (chosen) => this.columns.batchOf(chosen.map(objectAt), objects, place),
      lines: {
        format: 'ndjson',
        of(chosen) {
          const lines = new LineJoiner(bytes);
          for (const row of chosen) {
            if (hasConstants && isRecord(row)) lines.addBytes(compact(Buffer.from(objectAt(row))));
            else lines.addJson(rows[row].start, rows[row].end);
          }
          return lines.chunks();
        },
      },
    };
    return { parcel, lineFeeds: reader.line - 1 };
  }

  private fieldsOf(nodes: Node[], fallbacks: (string | null)[]): Fields {
    const { scanner } = this;
    const { root } = scanner;
    if (scanner.kind(root) !== Kind.object) return NO_OBJECT;
    const values = nodes.map((node, at) => this.textOf(node) ?? fallbacks[at]);
    const isNotice = (_: string, key: number) => scanner.kind(scanner.get(root, key)) === Kind.object;
    return values.includes(null) && NOTICE_KEYS.some(isNotice) ? NOTICE : values;
  }

  /** A number keeps the digits that it was written with. The spaces in an object or an array do not count. */
  private textOf(node: Node): string | null {
    const { scanner } = this;
    if (!this.isNested(node)) return this.asWritten(node);
    const wrapped = WRAPPER_KEYS.map((_, at) => scanner.get(node, NOTICE_KEYS.length + at)).find(Boolean);
    return wrapped
      ? this.textOf(wrapped)
      : scanner.source(node).replace(/("[^"\\]*(?:\\.[^"\\]*)*")|\s+/g, '$1');
  }

  private asWritten(node: Node): string | null {
    return node === 0 ? null : (this.scanner.string(node) ?? this.scanner.source(node));
  }

  private isNested(node: Node): boolean {
    return this.scanner.kind(node) === Kind.object || this.scanner.kind(node) === Kind.array;
  }
}
