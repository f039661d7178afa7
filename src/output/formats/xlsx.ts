// An Excel workbook, zipped as its rows come. Strings are held in their cells, so no table of them builds up.
// One sheet takes only five fixed parts beside it, so it is written here: that keeps memory fixed and lets a slow
// reader hold the rows back, without a spreadsheet library many times the size of this package.
import { PassThrough } from 'node:stream';
import type { Field, RecordBatch, Schema } from 'apache-arrow';
import { ZipFile } from 'yazl';
import { isIdColumn, kindOf } from '../../arrow/cells/kinds.js';
import { type Scalar, scalarText } from '../../arrow/cells/scalars.js';
import { valueReaders } from '../../arrow/cells/values.js';
import { OldnewsError } from '../../errors.js';
import { DAY } from '../../time.js';
import { formatCount } from '../../words.js';
import { closeAfter, type Destination } from '../destination.js';
import { DEFAULT_NAME, type SinkOptions } from '../format.js';
import type { Sink } from '../sink.js';
import { type TextFormat, textSink } from '../text-sink.js';
import { escapeXml, fixedParts, SHEET_END, SHEET_PATH, STYLE, sheetStart } from './xlsx-parts.js';

/** Excel's limits. The rows are those beneath the heading. */
const MOST = { rows: 1_048_575, columns: 16_384, characters: 32_767, digits: 15 };

/** Excel counts days from here. It takes 1900 for a leap year, so earlier days than March's are off by one. */
const DAY_ZERO = Date.UTC(1899, 11, 30);
const FIRST_TIME = Date.UTC(1900, 2);
const END_OF_TIME = Date.UTC(10_000, 0);

export function xlsxSink(destination: Destination, { name = DEFAULT_NAME }: SinkOptions): Sink {
  const zip = new ZipFile();
  const xml = new PassThrough();
  for (const [path, part] of fixedParts(name)) zip.addBuffer(Buffer.from(part), path, { compress: false });
  zip.addReadStream(xml, SHEET_PATH, { compressionLevel: 3 });
  zip.end();
  const zipped = zip.outputStream as PassThrough;
  const copied = (async () => {
    for await (const chunk of zipped) await destination.write(chunk);
  })();
  // Once the copy has failed nothing drains the zip, and a write to it would wait for ever.
  let failWrite: (error: unknown) => void;
  let failure: unknown;
  copied.catch((error) => {
    failure = error;
    failWrite?.(error);
  });
  const write = (bytes: Uint8Array | string) =>
    new Promise<void>((resolve, reject) => {
      failWrite = reject;
      if (failure) reject(failure);
      else xml.write(bytes, () => resolve());
    });
  async function close(error?: unknown): Promise<void> {
    if (error) {
      zipped.destroy();
      return destination.close(error);
    }
    xml.end();
    await closeAfter(destination, () => copied);
  }
  return textSink({ write, close }, sheet());
}

function sheet(): TextFormat {
  let rows = 0;
  return {
    head({ fields }: Schema, out) {
      if (fields.length > MOST.columns)
        refuse(`the result has more than ${formatCount(MOST.columns)} columns`);
      const cells = fields.map(
        ({ name }, at) => `<c r="${lettersOf(at)}1"${stringCell(name, STYLE.heading)}</c>`,
      );
      out.text(`${sheetStart(fields.map(widthOf))}<row r="1">${cells.join('')}</row>`);
    },
    rows(batch: RecordBatch, out) {
      if (rows + batch.numRows > MOST.rows) refuse(`the result has more than ${formatCount(MOST.rows)} rows`);
      const readers = valueReaders(batch);
      const cells = batch.schema.fields.map(cellMaker);
      const letters = cells.map((_, at) => lettersOf(at));
      return (row) => {
        const number = ++rows + 1;
        let xml = `<row r="${number}">`;
        for (let at = 0; at < cells.length; at++) {
          const value = readers[at](row);
          if (value !== null) xml += `<c r="${letters[at]}${number}"${cells[at](value)}</c>`;
        }
        out.text(`${xml}</row>`);
      };
    },
    tail: (out) => out.text(SHEET_END),
  };
}

function refuse(cause: string): never {
  throw new OldnewsError(`${cause}, which is Excel's limit. Ask for less, or write CSV or Parquet.`);
}

function lettersOf(column: number): string {
  const last = String.fromCharCode(65 + (column % 26));
  return column < 26 ? last : lettersOf(Math.floor(column / 26) - 1) + last;
}

function widthOf({ name, type }: Field): number {
  const isShort = !isIdColumn(name) && ['integer', 'boolean', 'date'].includes(kindOf(type));
  return /text$/i.test(name) ? 60 : Math.min(Math.max(isShort ? 12 : 21, name.length + 2), 60);
}

/** Gives what follows a cell's reference: its other attributes and its content. */
function cellMaker({ name, type }: Field): (value: Scalar) => string {
  const kind = kindOf(type);
  if (kind === 'boolean') return (value) => ` t="b"><v>${Number(value)}</v>`;
  if (kind === 'timestamp' || kind === 'date') return (value) => timeCell(String(value), STYLE[kind]);
  if (kind === 'float') return (value) => numberCell(String(value), Number.isFinite(value));
  if (kind === 'decimal' || (kind === 'integer' && !isIdColumn(name))) {
    return (value) => numberCell(String(value), String(value).replace(/\D/g, '').length <= MOST.digits);
  }
  return (value) => {
    const text = scalarText(value);
    if (text.length <= MOST.characters) return stringCell(text);
    return refuse(`a cell of "${name}" has more than ${formatCount(MOST.characters)} characters`);
  };
}

function stringCell(text: string, style = STYLE.text): string {
  return ` s="${style}" t="inlineStr"><is><t xml:space="preserve">${escapeXml(text)}</t></is>`;
}

function numberCell(text: string, excelHoldsIt: boolean): string {
  return excelHoldsIt ? `><v>${text}</v>` : stringCell(text);
}

function timeCell(text: string, style: number): string {
  const time = Date.parse(text);
  return time >= FIRST_TIME && time < END_OF_TIME
    ? ` s="${style}"><v>${(time - DAY_ZERO) / DAY}</v>`
    : stringCell(text);
}
