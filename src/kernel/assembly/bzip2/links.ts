// Runs to links. A row's link holds its last byte and the row that starts with that byte, so following links
// reads the block backwards. Linking this way round, not forwards, lets the table be written in order.
import { LINKS, NEXT_ROW, RUNS } from './layout';

/** Fills LINKS and returns the number of rows. */
export function linkRows(runs: u32): u32 {
  const rows = findFirstRows(runs);
  const steps = i32x4(0, 1 << 8, 2 << 8, 3 << 8);
  const four = i32x4.splat(4 << 8);
  const eight = i32x4.splat(8 << 8);
  let start: u32 = 0;
  for (let at: u32 = 0; at < 4 * runs; at += 4) {
    const run = load<u32>(at, RUNS);
    const end = run >> 8;
    const slot = 4 * (run & 255);
    const link = load<u32>(slot, NEXT_ROW);
    store<u32>(slot, link + ((end - start) << 8), NEXT_ROW);

    // Eight links at a time, whatever the run's length: the next run overwrites the excess.
    let links = i32x4.add(i32x4.splat(link), steps);
    do {
      v128.store(4 * start, links, LINKS);
      v128.store(4 * start, i32x4.add(links, four), LINKS + 16);
      links = i32x4.add(links, eight);
      start += 8;
    } while (start < end);
    start = end;
  }
  return rows;
}

/** Sets NEXT_ROW to each byte's first link: rows are sorted, so its row is the count of all smaller bytes. */
function findFirstRows(runs: u32): u32 {
  memory.fill(NEXT_ROW, 0, 4 * 256);
  let start: u32 = 0;
  for (let at: u32 = 0; at < 4 * runs; at += 4) {
    const run = load<u32>(at, RUNS);
    const slot = 4 * (run & 255);
    store<u32>(slot, load<u32>(slot, NEXT_ROW) + (run >> 8) - start, NEXT_ROW);
    start = run >> 8;
  }
  let row: u32 = 0;
  for (let byte: u32 = 0; byte < 256; byte++) {
    const count = load<u32>(4 * byte, NEXT_ROW);
    store<u32>(4 * byte, (row << 8) | byte, NEXT_ROW);
    row += count;
  }
  return row;
}
