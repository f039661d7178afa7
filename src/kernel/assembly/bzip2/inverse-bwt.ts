// Links to bytes.
//
// Following the links from the start row is one chain of cache misses, each waiting for the last. Instead
// every 2^MARK_BITS-th row is marked, the start row among them, and LANES chains are walked in lockstep, each
// from one mark until it meets another, so that their misses overlap. The segments are then joined in order.
import { LANE_BYTES, LANE_SIZE, LANE_STATE, LANES, LINKS, MARK_BITS, PACKED, SEGMENTS } from './layout';

const MARK_MASK: u32 = (1 << MARK_BITS) - 1;

// A lane. It writes its bytes downwards, at LANE_BUFFER plus a position that all lanes share.
const LANE_ROW = 0;
const LANE_BUFFER = 4;
const LANE_SEGMENT = 8;

// A segment: its bytes, and the segment that comes before it in the block.
const SEGMENT_START = 0;
const SEGMENT_END = 4;
const SEGMENT_BEFORE = 8;

const RECORD: u32 = 16;

/** Fills PACKED with the block's `rows` bytes. */
export function invert(rows: u32, startRow: u32): void {
  walk(rows, startRow & MARK_MASK);
  join(rows, segmentAt(startRow));
}

function segmentAt(row: u32): u32 {
  return SEGMENTS + RECORD * (row >> MARK_BITS);
}

function beginSegment(lane: u32, row: u32, position: u32): void {
  store<u32>(lane, row, LANE_ROW);
  store<u32>(lane, segmentAt(row), LANE_SEGMENT);
  store<u32>(segmentAt(row), load<u32>(lane, LANE_BUFFER) + position, SEGMENT_END);
}

function endSegment(lane: u32, row: u32, position: u32): void {
  const segment = load<u32>(lane, LANE_SEGMENT);
  store<u32>(segment, load<u32>(lane, LANE_BUFFER) + position, SEGMENT_START);
  store<u32>(segment, segmentAt(row), SEGMENT_BEFORE);
}

// The links are a permutation whatever the input, so every chain meets a mark and no row is walked twice.
function walk(rows: u32, firstMark: u32): void {
  let position = LANE_SIZE;
  let mark = firstMark;
  let lanesEnd = LANE_STATE;
  for (let lane: u32 = 0; lane < LANES && mark < rows; lane++) {
    store<u32>(lanesEnd, LANE_BYTES + lane * LANE_SIZE, LANE_BUFFER);
    beginSegment(lanesEnd, mark, position);
    mark += MARK_MASK + 1;
    lanesEnd += RECORD;
  }

  while (lanesEnd > LANE_STATE) {
    position--;
    let lane = lanesEnd;
    do {
      lane -= RECORD;
      const link = load<u32>(4 * load<u32>(lane, LANE_ROW), LINKS);
      const row = link >> 8;
      store<u8>(load<u32>(lane, LANE_BUFFER) + position, link);
      store<u32>(lane, row, LANE_ROW);
      if ((row & MARK_MASK) !== firstMark) continue;

      inline.always(endSegment(lane, row, position));
      if (mark < rows) {
        inline.always(beginSegment(lane, mark, position));
        mark += MARK_MASK + 1;
      } else {
        lanesEnd -= RECORD;
        v128.store(lane, v128.load(lanesEnd));
      }
    } while (lane > LANE_STATE);
  }
}

// In periodic input the links form several cycles, and the one through the start row repeats to fill the block.
function join(rows: u32, last: u32): void {
  let left = rows;
  for (let segment = last; left > 0; segment = load<u32>(segment, SEGMENT_BEFORE)) {
    const end = load<u32>(segment, SEGMENT_END);
    const size = min(end - load<u32>(segment, SEGMENT_START), left);
    left -= size;
    memory.copy(PACKED + left, end - size, size);
  }
}
