// Plain columns filled a row at a time, without Arrow, strings or BigInts. NaN stands for null.
import type { PlainColumn } from './plain.js';
import { type Span, withRoom } from './span.js';

const WORD = 2 ** 32;

/** Also serves for times. */
export function int64Column(length: number, valueAt: (row: number) => number): PlainColumn {
  const values = new BigInt64Array(length);
  const words = new Int32Array(values.buffer);
  const validity = fillValid(length, valueAt, (row, value) => {
    words[2 * row] = value;
    words[2 * row + 1] = Math.floor(value / WORD);
  });
  return { length, validity, values };
}

export function float64Column(length: number, valueAt: (row: number) => number): PlainColumn {
  const values = new Float64Array(length);
  const validity = fillValid(length, valueAt, (row, value) => {
    values[row] = value;
  });
  return { length, validity, values };
}

export function textColumn(length: number, textAt: (row: number) => Span): PlainColumn {
  const offsets = new Int32Array(length + 1);
  let values = new Uint8Array(0);
  for (let row = 0, size = 0; row < length; row++) {
    const { bytes, start, end } = textAt(row);
    values = withRoom(values, size + end - start);
    for (let at = start; at < end; at++) values[size++] = bytes[at];
    offsets[row + 1] = size;
  }
  return { length, offsets, values: values.subarray(0, offsets[length]) };
}

function fillValid(
  length: number,
  valueAt: (row: number) => number,
  store: (row: number, value: number) => void,
): Uint8Array | undefined {
  let validity: Uint8Array | undefined;
  for (let row = 0; row < length; row++) {
    const value = valueAt(row);
    if (Number.isNaN(value)) {
      validity ??= new Uint8Array((length + 7) >> 3).fill(0xff);
      validity[row >> 3] &= ~(1 << (row & 7));
    } else store(row, value);
  }
  return validity;
}
