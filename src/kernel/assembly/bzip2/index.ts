// Decodes one bzip2 block: header, Huffman codes, move-to-front, links, inverse BWT, run lengths, CRC.
// Streams, and finding blocks in them, are the caller's business.
import { buildCrcTables, extendCrc } from '../crc';
import { reserve } from '../memory';
import { cursor, readBits, reverseInput, seek } from './bit-reader';
import { readCodeLengths, readSelectors, readUsedBytes } from './header';
import { buildTable, readSymbols } from './huffman';
import { invert } from './inverse-bwt';
import { INPUT, MAX_TABLES, OUTPUT } from './layout';
import { countRows } from './links';
import { buildShuffles, readRuns } from './move-to-front';
import { expandRuns } from './run-lengths';

// An exported stage stays a function of its own, with all the registers to itself and its name in profiles.
export { readSymbols } from './huffman';
export { walk } from './inverse-bwt';
export { linkRows } from './links';
export { readRuns } from './move-to-front';
export { expandRuns } from './run-lengths';

// What `decode` returns in place of a length.
const CUT = -1;
const MALFORMED = -2;
const BAD_CHECKSUM = -3;
const RANDOMISED = -4;

const MARKER_BITS = 48;

let lastBit: i32 = 0;

reserve(INPUT);
buildCrcTables(true);
buildShuffles();

/** Makes room for the input, and says where to put it. */
export function inputAddress(length: u32): u32 {
  reserve(INPUT + length);
  return INPUT;
}

export function outputAddress(): u32 {
  return OUTPUT;
}

export function acceptInput(length: u32): void {
  reverseInput(length);
  lastBit = 8 * <i32>length - 1;
}

/** Decodes the block whose marker is `start` bits into the input, and returns its length. */
export function decode(start: i32): i32 {
  seek(lastBit - start - MARKER_BITS);
  const result = decodeBlock();
  return cursor < -1 ? CUT : result;
}

/** The bit after the block just decoded. */
export function blockEnd(): i32 {
  return lastBit - cursor;
}

function decodeBlock(): i32 {
  const crc = readBits(32);
  if (readBits(1)) return RANDOMISED;
  const startRow = readBits(24);
  const usedBytes = readUsedBytes();
  const tables = readBits(3);
  const selectors = readBits(15);
  if (usedBytes === 0 || tables < 2 || tables > MAX_TABLES || !readSelectors(selectors, tables))
    return MALFORMED;

  // Two run digits, a move for each byte but the front one, and the end of the block.
  const alphabet = usedBytes + 2;
  for (let table: u32 = 0; table < tables; table++) {
    if (!readCodeLengths(alphabet) || !buildTable(table, alphabet)) return MALFORMED;
  }

  const runs = readRuns(readSymbols(selectors, alphabet - 1));
  const rows = countRows(runs);
  if (startRow >= rows) return MALFORMED;
  invert(runs, rows, startRow);
  const length = expandRuns(rows);
  return bswap(extendCrc(0, OUTPUT, length)) === crc ? length : BAD_CHECKSUM;
}
