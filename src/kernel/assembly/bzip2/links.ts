// Runs to links. A row links to the row that starts with its last byte, so following links reads the block backwards.
//
// All the rows of a run link the same distance away. Tweets have about eight rows to a run, so a jump for each run,
// and a bit for each row to find its run by, take a fifth of the room of a link for each row. That fits in the
// second-level cache, and the walk is bound by its loads.
import { JUMPS, NEXT_ROW, RUN_ENDS, RUNS } from './layout';

// An entry of RUN_ENDS covers 32 rows.
const BITS = 0; // set for the last row of each run
const RANK = 4; // how many runs end in these rows or before

function entryOf(row: u32): u32 {
  return (row >> 5) << 3;
}

/** The distance from `row` to the row it links to, shifted above the row's byte. */
export function jumpFrom(row: u32): i32 {
  // A shift reads only the low five bits of its count.
  const endsAhead = popcnt(load<u32>(entryOf(row), RUN_ENDS + BITS) >> row);
  return load<i32>(4 * (load<u32>(entryOf(row), RUN_ENDS + RANK) - endsAhead), JUMPS);
}

export function countRows(runs: u32): u32 {
  return runs ? load<u32>(4 * (runs - 1), RUNS) >> 8 : 0;
}

/** Fills RUN_ENDS and JUMPS, numbering the rows from `firstRow`, which is not 0. Later rows link to themselves. */
export function linkRows(runs: u32, firstRow: u32): void {
  // Two rows past the last have entries too.
  const entriesEnd = entryOf(firstRow + countRows(runs) + 1) + 8;
  memory.fill(RUN_ENDS, 0, entriesEnd);
  memory.fill(NEXT_ROW, 0, 4 * 256);
  markRuns(runs, firstRow);

  let rank: u32 = 0;
  for (let entry: u32 = 0; entry < entriesEnd; entry += 8) {
    rank += popcnt(load<u32>(entry, RUN_ENDS + BITS));
    store<u32>(entry, rank, RUN_ENDS + RANK);
  }

  // Rows are sorted, so the first that starts with a byte comes after all those of smaller bytes.
  let row: u32 = 0;
  for (let byte: u32 = 0; byte < 256; byte++) {
    const count = load<u32>(4 * byte, NEXT_ROW);
    store<u32>(4 * byte, row << 8, NEXT_ROW);
    row += count;
  }
  for (let at: u32 = 0; at < 4 * runs; at += 4) {
    const jump = load<u32>(at, JUMPS);
    store<u32>(at, jump + load<u32>(4 * (jump & 255), NEXT_ROW), JUMPS);
  }
  store<u32>(4 * runs, 0, JUMPS);
}

/** Sets each run's bit, counts each byte's rows in NEXT_ROW, and finds jumps as if every byte's rows began at 0. */
function markRuns(runs: u32, firstRow: u32): void {
  let start: u32 = 0;
  for (let at: u32 = 0; at < 4 * runs; at += 4) {
    const run = load<u32>(at, RUNS);
    const end = run >> 8;
    const byte = run & 255;
    const jump = load<u32>(4 * byte, NEXT_ROW) - start;
    store<u32>(4 * byte, jump + end, NEXT_ROW);
    store<u32>(at, (jump << 8) | byte, JUMPS);
    const last = firstRow + end - 1;
    store<u32>(entryOf(last), load<u32>(entryOf(last), RUN_ENDS + BITS) | (1 << last), RUN_ENDS + BITS);
    start = end;
  }
}
