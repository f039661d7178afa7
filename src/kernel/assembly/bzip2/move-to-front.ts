// Symbols to runs of bytes: the last column of the sorted rotations.
//
// Symbol n above 1 moves the byte at index n - 1 to the front of the list and emits it. Symbols 0 and 1 are
// digits of a count of further copies of the front byte. Which kind comes next is a coin toss, so one path
// with no branch serves both: a digit is a move of index 0 that lengthens the last run.
import { FRONT_SHUFFLES, MAX_BLOCK, PLACES, RECENT, RUNS, SYMBOLS } from './layout';

/** Shuffle `index` brings that lane to the front and moves those before it along. */
export function buildShuffles(): void {
  for (let index: u32 = 0; index < 256; index++) store<u8>(index, index - 128, PLACES);
  for (let index: u32 = 0; index < 16; index++) {
    for (let lane: u32 = 0; lane < 16; lane++) {
      const from = lane === 0 ? index : lane <= index ? lane - 1 : lane;
      store<u8>(16 * index + lane, from, FRONT_SHUFFLES);
    }
  }
}

/** `vector` moved along one lane, taking in the last lane of the vector before it. */
function shifted(before: v128, vector: v128): v128 {
  return i8x16.shuffle(before, vector, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
}

/** Shifts the sixteen bytes at `at` along, up to `last`, and returns them as they were. */
function shiftUpTo(last: v128, at: u32, before: v128): v128 {
  const vector = v128.load(at, RECENT);
  const stays = i8x16.gt_s(v128.load(at, PLACES), last);
  v128.store(at, v128.bitselect(vector, shifted(before, vector), stays), RECENT);
  return vector;
}

/** Moves a byte from past the first sixteen, which are `front`, and returns the new first sixteen. */
function moveFromAfar(front: v128, index: u32): v128 {
  const byte = v128.load8_splat(index, RECENT);
  const last = v128.load8_splat(index, PLACES);
  let before = front;
  let at: u32 = 16;
  // Five vectors reach all of ASCII's letters, so for JSON the loop's end is never mispredicted.
  do {
    before = inline.always(shiftUpTo(last, at, before));
    before = inline.always(shiftUpTo(last, at + 16, before));
    before = inline.always(shiftUpTo(last, at + 32, before));
    before = inline.always(shiftUpTo(last, at + 48, before));
    before = inline.always(shiftUpTo(last, at + 64, before));
    at += 80;
  } while (at <= index);
  return shifted(byte, front);
}

/** Fills RUNS and returns how many there are, or 0 if they make too long a block. The first may be empty. */
export function readRuns(symbols: u32): u32 {
  let front = v128.load(RECENT);
  let out: u32 = 0;
  let end: u32 = 0;
  let digits: u32 = 0;
  store<u32>(RUNS, 0);
  for (let at: u32 = 0; at < 2 * symbols; at += 2) {
    const symbol = <u32>load<u16>(at, SYMBOLS);
    const isDigit = <u32>(<i32>(symbol - 2) >> 31);
    const index = (symbol - 1) & ~isDigit;
    if (index < 16) front = i8x16.swizzle(front, v128.load(16 * index, FRONT_SHUFFLES));
    else front = inline.always(moveFromAfar(front, index));

    end += (((symbol + 1) << digits) & isDigit) | (1 & ~isDigit);
    if (end > MAX_BLOCK) return 0;
    digits = (digits + 1) & isDigit;
    out += 4 & ~isDigit;
    store<u32>(out, (end << 8) | i8x16.extract_lane_u(front, 0), RUNS);
  }
  return out / 4 + 1;
}
