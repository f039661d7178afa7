// Rows gathered by a small whole-number key, with a counting sort.

/** The rows of key `k` are `rows[starts[k]]` up to `rows[starts[k + 1]]`. */
export interface Groups {
  starts: Int32Array;
  rows: Int32Array;
}

/** Rows whose key is negative are left out. */
export function groupRows(keys: Int32Array, keyCount: number): Groups {
  const starts = new Int32Array(keyCount + 1);
  for (let row = 0; row < keys.length; row++) if (keys[row] >= 0) starts[keys[row] + 1]++;
  for (let key = 0; key < keyCount; key++) starts[key + 1] += starts[key];

  const rows = new Int32Array(starts[keyCount]);
  const next = starts.slice();
  for (let row = 0; row < keys.length; row++) if (keys[row] >= 0) rows[next[keys[row]]++] = row;
  return { starts, rows };
}
