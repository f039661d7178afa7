import { OldnewsError } from '../errors.js';
import { type CsvPart, flawOf, readCsv } from '../formats/csv.js';
import { indexOfName } from '../formats/csv-header.js';
import { type Chunks, NOT_UTF8 } from '../formats/text.js';
import { LineJoiner } from './portion.js';
import { batchOfCells, NOTICE, type TablePortion, type Wanted } from './table.js';

export async function* csvPortions(
  text: Chunks,
  place: string,
  { fields, columns }: Wanted,
): AsyncGenerator<TablePortion> {
  for await (const part of readCsv(text, { place, columns, wanted: fields })) {
    const indices = fields.map((name) => indexOfName(part.header.names, name));
    yield portionOf(part, place, indices);
  }
}

function portionOf(part: CsvPart, place: string, indices: number[]): TablePortion {
  const { header, records } = part;
  const headerLine = new LineJoiner(header.bytes);
  if (header.bytes.length > 0) headerLine.addLine(0, header.bytes.length);
  // `cat` leaves each file's header in place, with its byte-order mark, which `trim` removes.
  const repeatedHeaders = new Set<number>();
  const keyName = header.line > 0 ? header.names[indices[0]] : undefined;
  const isHeader = (row: number) =>
    header.names.every((name, column) => [name, `"${name}"`].includes(records.cell(row, column).trim()));
  return {
    place,
    size: records.used,
    length: records.length,
    numberOf: (row) => records.lines[row],
    // A row in a legacy code page passes through unharmed, so long as nothing has to read its accents.
    fieldsOf(row) {
      const flaw = flawOf(part, row);
      if (flaw) return flaw;
      const cells = indices.map((column) => (column < records.width(row) ? records.cell(row, column) : null));
      if (keyName && cells[0]?.includes(keyName) && isHeader(row)) {
        repeatedHeaders.add(row);
        return NOTICE;
      }
      return records.isUtf8(row) || !cells.join().includes('\uFFFD') ? cells : NOT_UTF8;
    },
    batch(rows) {
      const foreign = rows.find((row) => !records.isUtf8(row));
      if (foreign !== undefined) {
        throw new OldnewsError(
          `${place}: line ${records.lines[foreign]}: ${NOT_UTF8.cause}. ${NOT_UTF8.remedy}`,
        );
      }
      const cellsOf = (column: number) => rows.map((row) => records.cell(row, column) || null);
      return batchOfCells(
        rows.length,
        header.names.map((name, column) => ({ name, kind: 'text', cells: cellsOf(column) })),
      );
    },
    lines: {
      format: header.delimiter === '\t' ? 'tsv' : 'csv',
      header: {
        bytes: Buffer.concat(headerLine.chunks()),
        layout: `the columns ${header.names.join(header.delimiter)}`,
      },
      of(rows) {
        const lines = new LineJoiner(records.bytes);
        for (const row of rows) {
          if (!repeatedHeaders.has(row)) lines.addLine(records.starts[row], records.ends[row]);
        }
        return lines.chunks();
      },
    },
  };
}
