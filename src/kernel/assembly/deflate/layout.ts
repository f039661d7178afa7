// The inflater's memory map.
import { CRC_END } from '../crc';

export const MAX_CODE_BITS: u32 = 15;
export const LITERAL_CODES: u32 = 288; // literals, the end of a block, and lengths
export const DISTANCE_CODES: u32 = 32;

/** Codes up to this long are decoded by one look-up. */
export const FAST_BITS: u32 = 10;

// One Huffman table.
export const TABLE_FAST: u32 = 0; // an entry by the next FAST_BITS bits, or 0
export const TABLE_COUNTS: u32 = TABLE_FAST + (4 << FAST_BITS); // u32 by length: how many codes have it
export const TABLE_SORTED: u32 = TABLE_COUNTS + 4 * 16; // the entries in the order of their codes
const TABLE_SIZE: u32 = TABLE_SORTED + 4 * LITERAL_CODES;

/** How far back a match can reach. */
export const WINDOW_SIZE: u32 = 32 << 10;
/** Bytes given out at a time: few enough to be still in the cache when they are scanned. */
const CHUNK_SIZE: u32 = 256 << 10;

export const LITERALS: u32 = CRC_END; // a table
export const DISTANCES: u32 = LITERALS + TABLE_SIZE; // a table, also used for a block's code lengths
export const CODE_LENGTHS: u32 = DISTANCES + TABLE_SIZE; // u8 by symbol, and room for a repeat that overruns
export const NEXT_PLACE: u32 = CODE_LENGTHS + 512; // u32 by length
export const WINDOW: u32 = NEXT_PLACE + 4 * 16; // the end of the chunk before
export const OUTPUT: u32 = WINDOW + WINDOW_SIZE;
/** A chunk ends once it has passed this, by at most a stored block. */
export const OUTPUT_END: u32 = OUTPUT + CHUNK_SIZE;
export const INPUT: u32 = OUTPUT_END + (65 << 10);
/** The end of the input is checked once a block and once a chunk, so a reader may overrun it by this much. */
export const OVERRUN: u32 = 3 * CHUNK_SIZE;
