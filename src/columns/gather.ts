// Copies chosen rows of several columns into one, buffer to buffer, with no JavaScript value in between.
import { isValid, type PlainBatch, type PlainColumn, type Values } from './plain.js';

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

export function gatherColumn(columns: PlainColumn[], picks: Picks): PlainColumn {
  const { length } = picks.rows;
  const validity = gatherValidity(columns, picks);
  if (!columns[0].offsets) return { length, validity, values: gatherFixed(columns, picks) };

  const { sources, rows } = picks;
  const from = columns.map((column) => column.offsets as Int32Array);
  const starts = new Int32Array(length);
  const offsets = new Int32Array(length + 1);
  for (let at = 0; at < length; at++) {
    starts[at] = from[sources[at]][rows[at]];
    offsets[at + 1] = offsets[at] + from[sources[at]][rows[at] + 1] - starts[at];
  }
  return columns[0].items
    ? { length, validity, offsets, items: gatherItems(columns, sources, starts, offsets) }
    : { length, validity, offsets, values: gatherBytes(columns, sources, starts, offsets) };
}

function gatherValidity(columns: PlainColumn[], { sources, rows }: Picks): Uint8Array | undefined {
  const from = columns.map((column) => column.validity);
  if (!from.some(Boolean)) return undefined;
  const validity = new Uint8Array((rows.length + 7) >> 3);
  for (let at = 0; at < rows.length; at++) {
    if (isValid(from[sources[at]], rows[at])) validity[at >> 3] |= 1 << (at & 7);
  }
  return validity;
}

// Values move as 32-bit words, so one loop serves every width and no BigInt is made.
function gatherFixed(columns: PlainColumn[], { sources, rows }: Picks): Values {
  const views = columns.map((column) => column.values as Values);
  const values = new (views[0].constructor as new (length: number) => Values)(rows.length);
  const wordsOf = (view: Values) => new Int32Array(view.buffer, view.byteOffset, view.byteLength >> 2);
  const from = views.map(wordsOf);
  const to = wordsOf(values);
  const width = values.BYTES_PER_ELEMENT >> 2;
  for (let at = 0; at < rows.length; at++) {
    const source = from[sources[at]];
    for (let word = 0; word < width; word++) to[at * width + word] = source[rows[at] * width + word];
  }
  return values;
}

function gatherItems(columns: PlainColumn[], lists: Uint32Array, starts: Int32Array, offsets: Int32Array) {
  const sources = new Uint32Array(offsets[lists.length]);
  const rows = new Uint32Array(sources.length);
  for (let list = 0; list < lists.length; list++) {
    for (let at = offsets[list], row = starts[list]; at < offsets[list + 1]; at++, row++) {
      sources[at] = lists[list];
      rows[at] = row;
    }
  }
  return gatherColumn(
    columns.map((column) => column.items as PlainColumn),
    { sources, rows },
  );
}

/** Below this many bytes a loop is quicker than making a view to copy from. */
const SHORT_TEXT = 40;

function gatherBytes(columns: PlainColumn[], sources: Uint32Array, starts: Int32Array, offsets: Int32Array) {
  const from = columns.map((column) => column.values as Uint8Array);
  const bytes = new Uint8Array(offsets[sources.length]);
  for (let row = 0; row < sources.length; row++) {
    const source = from[sources[row]];
    const start = starts[row];
    const to = offsets[row];
    const size = offsets[row + 1] - to;
    if (size >= SHORT_TEXT) bytes.set(source.subarray(start, start + size), to);
    else for (let at = 0; at < size; at++) bytes[to + at] = source[start + at];
  }
  return bytes;
}
