// The JavaScript side of assembly/pages/, which decodes the pages of a Parquet column.
import { instantiate } from './load.js';

/** As assembly/forms.ts numbers them. */
export const VALUE_FORMS = { bits: 0, text: 1, textList: 2, fourBytes: 4, eightBytes: 8 } as const;

type Address = 'wanted' | 'validity' | 'cells' | 'itemOffsets' | 'page' | 'dictionary' | 'text';
type Count = 'rows' | 'nulls' | 'items' | 'textSize';

interface Kernel extends Record<Address | Count, WebAssembly.Global> {
  memory: WebAssembly.Memory;
  begin(form: number, count: number, isChosen: boolean, entries: number, pageBytes: number): void;
  nextRow(): number;
  acceptDictionary(count: number): void;
  acceptPage(count: number, usesDictionary: boolean, first: number): void;
}

export interface Page {
  bytes: Uint8Array;
  /** Entries, nulls included. In a list column, an item or an empty list is one. */
  count: number;
  usesDictionary: boolean;
}

let kernel: Kernel;

/** Decodes one column. A thread has one kernel, so one decoder must be finished before the next is made. */
export class ColumnDecoder {
  /** `rows` is a number of rows from the first, or a list of them. The last two are bounds on the column's size. */
  constructor(form: number, rows: number | Uint32Array, entries: number, pageBytes: number) {
    kernel ??= instantiate<Kernel>('pages');
    const isChosen = typeof rows !== 'number';
    kernel.begin(form, isChosen ? rows.length : rows, isChosen, entries, pageBytes);
    if (isChosen) new Uint32Array(kernel.memory.buffer, kernel.wanted.value).set(rows);
  }

  /** The row of the file that is wanted next. Once there is none, it is past any row. */
  get nextRow(): number {
    return kernel.nextRow();
  }

  setDictionary({ bytes, count }: Page): void {
    new Uint8Array(kernel.memory.buffer).set(bytes, kernel.dictionary.value);
    kernel.acceptDictionary(count);
  }

  addPage({ bytes, count, usesDictionary }: Page, firstRow: number): void {
    new Uint8Array(kernel.memory.buffer).set(bytes, kernel.page.value);
    kernel.acceptPage(count, usesDictionary, firstRow);
  }

  count(what: Count): number {
    return kernel[what].value;
  }

  /** A copy of the start of one of the buffers. */
  copy(what: Address, size: number): ArrayBuffer {
    return kernel.memory.buffer.slice(kernel[what].value, kernel[what].value + size);
  }
}
