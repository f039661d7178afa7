// Copies chosen rows of several columns into one, buffer to buffer, with no JavaScript value in between.
import { isValid, type PlainBatch, type PlainColumn, type Values, wordsOf } from './plain.js';

/** Output row `i` is row `rows[i]` of source `sources[i]`. */
export interface Picks {
  sources: Uint32Array;
  rows: Uint32Array;
}

/** Every row of every batch, in order. */
export function allRows(batches: PlainBatch[]): Picks {
  const length = batches.reduce((sum, batch) => sum + batch.length, 0);
  const picks = { sources: new Uint32Array(length), rows: new Uint32Array(length) };
  let at = 0;
  for (const [source, batch] of batches.entries()) {
    picks.sources.fill(source, at, at + batch.length);
    for (let row = 0; row < batch.length; row++) picks.rows[at++] = row;
  }
  return picks;
}

/** The same rows, from only the batches that have any of them. */
export function withoutUnpicked(offered: PlainBatch[], { sources, rows }: Picks) {
  const batches: PlainBatch[] = [];
  const places = new Int32Array(offered.length).fill(-1);
  const picks = { sources: new Uint32Array(sources.length), rows };
  for (let at = 0; at < sources.length; at++) {
    const source = sources[at];
    if (places[source] < 0) places[source] = batches.push(offered[source]) - 1;
    picks.sources[at] = places[source];
  }
  return { batches, picks };
}

export function gather(batches: PlainBatch[], picks: Picks): PlainBatch {
  const columns: PlainBatch['columns'] = {};
  for (const name of Object.keys(batches[0].columns)) {
    columns[name] = gatherColumn(
      batches.map((batch) => batch.columns[name]),
      picks,
    );
  }
  return { length: picks.rows.length, columns };
}

export function gatherColumn(columns: PlainColumn[], { sources, rows }: Picks): PlainColumn {
  const { length } = rows;
  const bitmaps = columns.map((column) => column.validity);
  const validity = bitmaps.some(Boolean) ? new Uint8Array((length + 7) >> 3) : undefined;
  if (validity) copyBits(bitmaps, sources, rows, validity);

  if (columns[0].bits) {
    const bits = new Uint8Array((length + 7) >> 3);
    copyBits(
      columns.map((column) => column.bits),
      sources,
      rows,
      bits,
    );
    return { length, validity, bits };
  }

  const views = columns.map((column) => column.values as Values);
  if (!columns[0].offsets) {
    const values = new (views[0].constructor as new (length: number) => Values)(length);
    copyWords(views.map(wordsOf), sources, rows, wordsOf(values), values.BYTES_PER_ELEMENT >> 2);
    return { length, validity, values };
  }

  const starts = new Int32Array(length);
  const offsets = new Int32Array(length + 1);
  const bounds = columns.map((column) => column.offsets as Int32Array);
  findSpans(bounds, sources, rows, starts, offsets);
  if (!columns[0].items) {
    const values = new Uint8Array(offsets[length]);
    copyBytes(views as Uint8Array[], sources, starts, offsets, values);
    return { length, validity, offsets, values };
  }

  const picks = { sources: new Uint32Array(offsets[length]), rows: new Uint32Array(offsets[length]) };
  pickItems(sources, starts, offsets, picks.sources, picks.rows);
  const items = columns.map((column) => column.items as PlainColumn);
  return { length, validity, offsets, items: gatherColumn(items, picks) };
}

// Values move as 32-bit words, so one loop serves every width and no BigInt is made.
// Each loop is a function of nothing else, given only typed arrays. The engine then compiles it once, and not again
// for each new shape of column.

function copyBits(from: (Uint8Array | undefined)[], sources: Uint32Array, rows: Uint32Array, to: Uint8Array) {
  for (let at = 0; at < rows.length; at++)
    if (isValid(from[sources[at]], rows[at])) to[at >> 3] |= 1 << (at & 7);
}

function copyWords(
  from: Int32Array[],
  sources: Uint32Array,
  rows: Uint32Array,
  to: Int32Array,
  width: number,
) {
  for (let at = 0; at < rows.length; at++) {
    const source = from[sources[at]];
    for (let word = 0; word < width; word++) to[at * width + word] = source[rows[at] * width + word];
  }
}

function findSpans(
  from: Int32Array[],
  sources: Uint32Array,
  rows: Uint32Array,
  starts: Int32Array,
  offsets: Int32Array,
) {
  for (let at = 0; at < rows.length; at++) {
    starts[at] = from[sources[at]][rows[at]];
    offsets[at + 1] = offsets[at] + from[sources[at]][rows[at] + 1] - starts[at];
  }
}

function pickItems(
  lists: Uint32Array,
  starts: Int32Array,
  offsets: Int32Array,
  sources: Uint32Array,
  rows: Uint32Array,
) {
  for (let list = 0; list < lists.length; list++) {
    for (let at = offsets[list], row = starts[list]; at < offsets[list + 1]; at++, row++) {
      sources[at] = lists[list];
      rows[at] = row;
    }
  }
}

/** Below this many bytes a loop is quicker than making a view to copy from. */
const SHORT_TEXT = 40;

function copyBytes(
  from: Uint8Array[],
  sources: Uint32Array,
  starts: Int32Array,
  offsets: Int32Array,
  to: Uint8Array,
) {
  for (let row = 0; row < sources.length; row++) {
    const source = from[sources[row]];
    const start = starts[row];
    const offset = offsets[row];
    const size = offsets[row + 1] - offset;
    if (size >= SHORT_TEXT) to.set(source.subarray(start, start + size), offset);
    else for (let at = 0; at < size; at++) to[offset + at] = source[start + at];
  }
}

export function firstRows(batch: PlainBatch, length: number): PlainBatch {
  return gather([batch], {
    sources: new Uint32Array(length),
    rows: new Uint32Array(length).map((_, row) => row),
  });
}
