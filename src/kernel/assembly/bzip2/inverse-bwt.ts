// Links to bytes.
//
// Following the links from the start row is one chain of loads, each waiting for the last. Instead every
// 2^MARK_BITS-th row is marked, the start row among them, and LANES chains are walked in lockstep, each from one
// mark until it meets another, so that their waits overlap. The segments are then joined in order.
import { LANE_BYTES, LANE_SIZE, LANE_STATE, LANES, MARK_BITS, PACKED, SEGMENTS } from './layout';
import { jumpFrom, linkRows } from './links';

const MARK_STEP: u32 = 1 << MARK_BITS;

// A lane. It writes its bytes downwards in a buffer of its own, at a position that all lanes share.
const LANE_ROW = 0;
const LANE_SEGMENT = 4;
const LANE_RECORD: u32 = 8;

// A segment: its bytes, and the segment that comes before it in the block.
const SEGMENT_START = 0;
const SEGMENT_END = 4;
const SEGMENT_BEFORE = 8;
const SEGMENT_RECORD: u32 = 16;

let nextMark: u32 = 0;
let rowsEnd: u32 = 0;
let openSegments: u32 = 0;

/** Fills PACKED with the block's `rows` bytes. */
export function invert(runs: u32, rows: u32, startRow: u32): void {
  // Rows are renumbered to make the start row a multiple of MARK_STEP. Knowing a mark then takes one instruction.
  const firstRow = MARK_STEP - (startRow % MARK_STEP);
  linkRows(runs, firstRow);
  rowsEnd = firstRow + rows;
  walk();
  join(rows, segmentAt(firstRow + startRow));
}

function segmentAt(mark: u32): u32 {
  return SEGMENTS + SEGMENT_RECORD * (mark >> MARK_BITS);
}

function stateOf(lane: u32): u32 {
  return LANE_STATE + LANE_RECORD * lane;
}

function bufferOf(lane: u32): u32 {
  return LANE_BYTES + LANE_SIZE * lane;
}

/** With no mark left, the lane idles on an odd row past the end, which links to itself and is no mark. */
function beginSegment(lane: u32, position: u32): void {
  store<u32>(stateOf(lane), nextMark < rowsEnd ? nextMark : rowsEnd | 1, LANE_ROW);
  if (nextMark >= rowsEnd) return;
  store<u32>(stateOf(lane), segmentAt(nextMark), LANE_SEGMENT);
  store<u32>(segmentAt(nextMark), bufferOf(lane) + position, SEGMENT_END);
  nextMark += MARK_STEP;
  openSegments++;
}

function endSegment(lane: u32, position: u32, mark: u32): void {
  const segment = load<u32>(stateOf(lane), LANE_SEGMENT);
  store<u32>(segment, bufferOf(lane) + position, SEGMENT_START);
  store<u32>(segment, segmentAt(mark), SEGMENT_BEFORE);
  openSegments--;
  beginSegment(lane, position);
}

function step(lane: u32, position: u32): void {
  const from = load<u32>(stateOf(lane), LANE_ROW);
  const jump = inline.always(jumpFrom(from));
  const row = from + (jump >> 8);
  store<u8>(bufferOf(lane) + position, jump);
  store<u32>(stateOf(lane), row, LANE_ROW);
  if (row % MARK_STEP === 0) endSegment(lane, position, row);
}

function stepFour(lane: u32, position: u32): void {
  inline.always(step(lane, position));
  inline.always(step(lane + 1, position));
  inline.always(step(lane + 2, position));
  inline.always(step(lane + 3, position));
}

// The links are a permutation whatever the input, so every chain meets a mark and no row is walked twice.
export function walk(): void {
  let position = LANE_SIZE;
  nextMark = MARK_STEP;
  for (let lane: u32 = 0; lane < LANES; lane++) beginSegment(lane, position);
  while (openSegments > 0) {
    position--;
    // Written out, each lane's addresses are constants, and the engine checks its stack once for all sixteen.
    inline.always(stepFour(0, position));
    inline.always(stepFour(4, position));
    inline.always(stepFour(8, position));
    inline.always(stepFour(12, position));
  }
}

// In periodic input the links form several cycles, and the one through the start row repeats to fill the block.
function join(rows: u32, last: u32): void {
  let left = rows;
  for (let segment = last; left > 0; segment = load<u32>(segment, SEGMENT_BEFORE)) {
    const end = load<u32>(segment, SEGMENT_END);
    const size = min(end - load<u32>(segment, SEGMENT_START), left);
    // Downwards, so that the next segment overwrites the excess. `memory.copy` is a call out of WebAssembly.
    for (let done: u32 = 32; done < size + 32; done += 32) {
      v128.store(PACKED + left - done, v128.load(end - done));
      v128.store(PACKED + left - done, v128.load(end - done, 16), 16);
    }
    left -= size;
  }
}
