// The decoder's memory map. Each region is sized for the worst block that the format can express, so the
// hot loops need few checks.
import { CRC_END } from '../crc';

export const MAX_BLOCK: u32 = 900_000;
export const MAX_TABLES: u32 = 6;

export const MAX_CODE_BITS: u32 = 20;
/** The count of selectors is a 15-bit field. */
const MAX_SELECTORS: u32 = 1 << 15;
/** Symbols coded with one table before the next selector applies. */
export const GROUP: u32 = 50;
const MAX_SYMBOLS: u32 = MAX_SELECTORS * GROUP;

/** Codes up to this long are decoded by one look-up. */
export const FAST_BITS: u32 = 10;

// One Huffman table.
export const TABLE_FAST: u32 = 0; // u16 by the next FAST_BITS bits: symbol << 6 | length, or 0
export const TABLE_PAIRS: u32 = TABLE_FAST + (2 << FAST_BITS); // 4 bytes by the same bits: up to two symbols
export const TABLE_LIMIT: u32 = TABLE_PAIRS + (4 << FAST_BITS); // u32 by length: the first code past it
export const TABLE_BASE: u32 = TABLE_LIMIT + 4 * 32; // i32 by length: a code plus this indexes TABLE_SORTED
export const TABLE_SORTED: u32 = TABLE_BASE + 4 * 32; // u16: symbols in the order of their codes
export const TABLE_SIZE: u32 = TABLE_SORTED + 2 * 288;

/** Chains of the inverse BWT that are walked in lockstep. */
export const LANES: u32 = 16;
/** One row in 2^MARK_BITS starts a segment of the walk. */
export const MARK_BITS: u32 = 9;
const MAX_SEGMENTS: u32 = (MAX_BLOCK >> MARK_BITS) + 3;
/** One lane may have to walk a whole block. An odd number of cache lines keeps lanes out of each other's sets. */
export const LANE_SIZE: u32 = ((MAX_BLOCK >> 6) | 1) * 64 + 128;

/** Vector loops read and write a little past the end of their data. */
export const SLACK: u32 = 256;

export const FRONT_SHUFFLES: u32 = CRC_END; // v128 × 16
export const PLACES: u32 = FRONT_SHUFFLES + 256; // i8 × 256: each index less 128, since vectors compare signed
export const RECENT: u32 = PLACES + 256; // u8 × 256: the move-to-front list
export const NEXT_ROW: u32 = RECENT + 256; // u32 by byte
export const CODE_LENGTHS: u32 = NEXT_ROW + 1024; // u8 by symbol
export const LENGTH_SLOTS: u32 = CODE_LENGTHS + 320; // u32 by length
export const LANE_STATE: u32 = LENGTH_SLOTS + 128; // 8 bytes a lane
export const TABLES: u32 = LANE_STATE + 8 * LANES;
export const SELECTORS: u32 = TABLES + MAX_TABLES * TABLE_SIZE; // u8
export const SEGMENTS: u32 = SELECTORS + MAX_SELECTORS; // 16 bytes a segment
export const SYMBOLS: u32 = SEGMENTS + 16 * MAX_SEGMENTS; // u16
export const RUNS: u32 = SYMBOLS + 2 * MAX_SYMBOLS; // u32: end << 8 | byte
export const JUMPS: u32 = RUNS; // i32: distance << 8 | byte. Each takes its run's place
export const RUN_ENDS: u32 = RUNS + 4 * MAX_BLOCK + SLACK; // 8 bytes for each 32 rows
export const LANE_BYTES: u32 = RUN_ENDS + (MAX_SEGMENTS << MARK_BITS) / 4 + SLACK;
export const PACKED: u32 = LANE_BYTES + LANES * LANE_SIZE + SLACK; // the block before its runs are expanded
export const OUTPUT: u32 = PACKED + MAX_BLOCK + SLACK;
/** Five packed bytes expand to at most 259. Below the input lie zeros, for a reader that overruns its end. */
export const INPUT: u32 = OUTPUT + (MAX_BLOCK / 5) * 259 + (1 << 16);
