// The JavaScript side of assembly/columns/, which encodes the pages of a Parquet column.
import { instantiate } from './load.js';
import type { Page } from './pages.js';

type Address =
  'pickedSources' | 'pickedRows' | 'sources' | 'buffers' | 'pageStart' | 'pageEnd' | 'DICTIONARY';
type Count =
  'rows' | 'entries' | 'present' | 'textCount' | 'dictionarySize' | 'isFull' | 'least' | 'greatest';

interface Kernel extends Record<Address | Count, WebAssembly.Global> {
  memory: WebAssembly.Memory;
  layOut(rows: number, sources: number, bufferBytes: number, items: number): void;
  begin(form: number, count: number, usesDictionary: boolean): void;
  nextPage(): void;
}

/** The buffers of one batch's column, in the order of assembly/columns/layout.ts. */
export type ColumnSource = [
  validity: Uint8Array | undefined,
  values: ArrayBufferView | undefined,
  offsets: Int32Array | undefined,
  itemOffsets: Int32Array | undefined,
];

export interface DataPage extends Page {
  firstRow: number;
  /** The entries that have no value. */
  nulls: number;
}

/** The kernel's addresses have 32 bits, and it needs room for the column and for its largest page. */
const MOST_BYTES = 2 ** 30;

let kernel: Kernel;

const bytesAt = (address: number, size: number) => new Uint8Array(kernel.memory.buffer, address, size);

/** Encodes one column. A thread has one kernel, so one encoder must be finished before the next is made. */
export class ColumnEncoder {
  private readonly length: number;

  /** Row `i` of the column is row `rows[i]` of source `sources[i]`. */
  constructor(
    private readonly form: number,
    from: ColumnSource[],
    { sources, rows }: Record<'sources' | 'rows', Uint32Array>,
  ) {
    kernel ??= instantiate<Kernel>('columns');
    const views = from.flat();
    const size = views.reduce((sum, view) => sum + (view?.byteLength ?? 0), 0);
    if (size > MOST_BYTES) throw new RangeError('too large a column to write at once');
    this.length = rows.length;
    const items = from.reduce((sum, source) => sum + (source[3]?.length ?? 0), 0);
    kernel.layOut(rows.length, from.length, size, items);

    const [bytes, words] = [new Uint8Array(kernel.memory.buffer), new Uint32Array(kernel.memory.buffer)];
    words.set(sources, kernel.pickedSources.value >> 2);
    words.set(rows, kernel.pickedRows.value >> 2);
    let [slot, address] = [kernel.sources.value >> 2, kernel.buffers.value];
    for (const view of views) {
      words[slot++] = view ? address : 0;
      if (view) bytes.set(new Uint8Array(view.buffer, view.byteOffset, view.byteLength), address);
      address += view?.byteLength ?? 0;
    }
  }

  /** From the first. Each lasts until the next is asked for. They stop early if the dictionary overflows. */
  *pages(usesDictionary: boolean): Generator<DataPage> {
    kernel.begin(this.form, this.length, usesDictionary);
    for (let firstRow = 0; firstRow < this.length; firstRow = kernel.rows.value) {
      kernel.nextPage();
      if (kernel.isFull.value) return;
      const [start, count] = [kernel.pageStart.value, kernel.entries.value];
      const bytes = bytesAt(start, kernel.pageEnd.value - start);
      yield { bytes, count, usesDictionary, firstRow, nulls: count - kernel.present.value };
    }
  }

  /** What the pages refer to, unless it overflowed. */
  get dictionary(): Page | undefined {
    if (kernel.isFull.value) return undefined;
    const bytes = bytesAt(kernel.DICTIONARY.value, kernel.dictionarySize.value);
    return { bytes, count: kernel.textCount.value, usesDictionary: false };
  }

  /** The least and greatest of the pages' values, if they are integers and there are any. */
  get range(): [bigint, bigint] {
    return [kernel.least.value, kernel.greatest.value];
  }
}
