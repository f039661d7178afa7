// How a Parquet column's values are stored. Any other form is the width of a number, in bytes.
export const BITS: u32 = 0;
export const TEXT: u32 = 1;
export const TEXT_LIST: u32 = 2;

// The definition levels of a list. Level 0 is a null list.
export const EMPTY_LIST: u32 = 1;
export const NULL_ITEM: u32 = 2;
export const ITEM: u32 = 3;
