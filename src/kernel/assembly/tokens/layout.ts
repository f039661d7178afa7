// The tokeniser's memory map, and the records that say what a character folds to. src/kernel/tokens.ts writes them.

// A record is a word that counts its units, a spare word, and the units. A unit is one folded character: its UTF-8 in a
// word, then a byte for its length and a byte for its class.
export const RECORD_UNITS: u32 = 8;
export const UNIT_LENGTH = 4;
export const UNIT_CLASS = 5;
export const UNIT_SIZE: u32 = 8;

// A record is known by its handle: its address, with these in the bits that its alignment leaves free.
export const HANDLE_FLAGS: u32 = 7;
/** Folding may join this character to the one before it, as it does a combining accent. */
export const IS_JOINER: u32 = 1;
export const IS_SPACE: u32 = 2;

export const SEPARATOR: u32 = 0;
export const WORD: u32 = 1;
export const UNSPACED: u32 = 2;
export const PICTURE: u32 = 3;
export const ZERO_WIDTH_JOINER: u32 = 4;
export const FLAG_HALF: u32 = 5;
/** Part of a key, but dropped from tokens. */
export const DECORATION: u32 = 6;

/** Characters that fold together. No script needs more, and text that piles up more is left to the plain twin. */
export const LONGEST_CLUSTER: u32 = 8;
/** One character folds to at most 18. */
export const LARGEST_RECORD: u32 = RECORD_UNITS + 18 * LONGEST_CLUSTER * UNIT_SIZE;

export const CODE_POINTS: u32 = 0x110000;
export const CLUSTER_BITS: u32 = 16;

export const ASCII: u32 = 1024; // a byte a character: a letter or digit in lower case, else 0
export const SQUEEZES: u32 = ASCII + 256; // for each byte, the places of its set bits
export const CHARACTERS: u32 = SQUEEZES + 8 * 256 + 16; // a word a code point: its handle, or 0 if it has not been met
export const CLUSTERS: u32 = CHARACTERS + 4 * CODE_POINTS; // a hash table, 16 bytes a slot
export const RECORDS: u32 = CLUSTERS + (16 << CLUSTER_BITS);
export const RECORDS_END: u32 = RECORDS + (4 << 20);
/** The texts and their tokens, managed by the caller. Last, so that it can grow. */
export const TEXT: u32 = RECORDS_END;
