// Inflates one deflate stream, a chunk at a time into the same memory. Node's zlib writes only into new buffers,
// and touching those costs as much as inflating. The wrapping, and any damage, are the caller's business.
import { buildCrcTables, extendCrc } from '../crc';
import { reserve } from '../memory';
import { cursor, readBits, seek } from './bit-reader';
import { readCodes, useFixedCodes } from './header';
import { INPUT, OUTPUT, OUTPUT_END, OVERRUN, WINDOW, WINDOW_SIZE } from './layout';
import { isBlockEnded, readSymbols } from './symbols';

export { readSymbols } from './symbols';

// The kinds of block.
const STORED: u32 = 0;
const FIXED: u32 = 1;
const DYNAMIC: u32 = 2;

const MALFORMED = -1;

let inputBits: u32 = 0;
let isInBlock = false;
let isLastBlock = false;
/** The end of the last chunk. */
let out: u32 = OUTPUT;
let crc: u32 = 0;

reserve(INPUT);
buildCrcTables(false);

/** Makes room for the input, and says where to put it. */
export function inputAddress(length: u32): u32 {
  reserve(INPUT + length + OVERRUN);
  inputBits = 8 * length;
  return INPUT;
}

export function outputAddress(): u32 {
  return OUTPUT;
}

/** Starts on the stream at this byte of the input. */
export function begin(offset: u32): void {
  seek(8 * offset);
  isInBlock = isLastBlock = false;
  out = OUTPUT;
  crc = 0;
}

/** Gives the length of the next chunk, which is 0 once the stream has ended. */
export function next(): i32 {
  // Every chunk but the last is longer than the window.
  const oldest = out === OUTPUT ? OUTPUT : WINDOW;
  memory.copy(WINDOW, out - WINDOW_SIZE, WINDOW_SIZE);
  out = OUTPUT;
  while (out < OUTPUT_END && (isInBlock || !isLastBlock)) {
    if (isInBlock) {
      out = readSymbols(out, oldest);
      isInBlock = !isBlockEnded;
    } else if (!beginBlock()) return MALFORMED;
    if (!out || cursor > inputBits) return MALFORMED;
  }
  crc = extendCrc(crc, OUTPUT, out - OUTPUT);
  return out - OUTPUT;
}

/** The byte after the stream. */
export function streamEnd(): u32 {
  return (cursor + 7) >> 3;
}

export function checksum(): u32 {
  return crc;
}

/** A stored block is copied whole at once. */
function beginBlock(): bool {
  isLastBlock = readBits(1) === 1;
  const kind = readBits(2);
  isInBlock = kind !== STORED;
  if (isInBlock) return kind === FIXED ? useFixedCodes() : kind === DYNAMIC && readCodes();

  seek(8 * streamEnd());
  const length = readBits(16);
  if (readBits(16) !== (length ^ 0xffff)) return false;
  memory.copy(out, INPUT + streamEnd(), length);
  seek(cursor + 8 * length);
  out += length;
  return true;
}
