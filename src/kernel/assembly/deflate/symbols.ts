// A block's literals and matches to bytes.
import { bitsAt, cursor, seek } from './bit-reader';
import { bitCount, END_OF_BLOCK, LITERAL, lookUp, NUMBER, numberOf, search } from './huffman';
import { DISTANCES, LITERALS, OUTPUT_END } from './layout';

/** Whether the last call came to the end of its block. */
export let isBlockEnded = false;

/** Writes from `from` until the block or the chunk ends, and returns where; 0 on bad input. `oldest` bounds a match. */
export function readSymbols(from: u32, oldest: u32): u32 {
  let at = cursor;
  let out = from;
  // Each symbol is looked up before the last is written, so that a mispredicted branch does not hold it up.
  let bits = bitsAt(at);
  let entry = lookUp(LITERALS, bits);
  isBlockEnded = false;
  while (out < OUTPUT_END) {
    if (entry & LITERAL) {
      store<u8>(out++, entry >> 16);
      at += bitCount(entry);
      entry = lookUp(LITERALS, bits >> entry);
      bits = bitsAt(at);
    } else if (entry & NUMBER) {
      const end = out + inline.always(numberOf(entry, bits));
      at += bitCount(entry);
      bits >>= entry;
      entry = lookUp(DISTANCES, bits);
      if (!(entry & NUMBER)) {
        entry = search(DISTANCES, bits);
        if (!(entry & NUMBER)) return 0;
      }
      const distance = inline.always(numberOf(entry, bits));
      if (distance > out - oldest) return 0;
      at += bitCount(entry);
      bits = bitsAt(at);
      entry = lookUp(LITERALS, bits);
      inline.always(copyMatch(out, end, distance));
      out = end;
    } else if (entry & END_OF_BLOCK) {
      at += bitCount(entry);
      isBlockEnded = true;
      break;
    } else {
      entry = search(LITERALS, bits);
      if (!(entry & (LITERAL | NUMBER | END_OF_BLOCK))) return 0;
    }
  }
  seek(at);
  return out;
}

/** Most matches take one turn of the loop, whatever their length: what comes next overwrites the excess. */
function copyMatch(start: u32, end: u32, distance: u32): void {
  let out = start;
  if (distance < 16) {
    for (; out < end; out++) store<u8>(out, load<u8>(out - distance));
  } else {
    do {
      const from = out - distance;
      v128.store(out, v128.load(from));
      v128.store(out, v128.load(from, 16), 16);
      v128.store(out, v128.load(from, 32), 32);
      v128.store(out, v128.load(from, 48), 48);
      out += 64;
    } while (out < end);
  }
}
