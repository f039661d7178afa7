// The encoder's first step, undone: four equal bytes are followed by a count of further copies.
import { OUTPUT, PACKED } from './layout';

/** Expands PACKED into OUTPUT and returns the length. Runs are rare, so most bytes move sixteen at a time. */
export function expandRuns(length: u32): u32 {
  let from: u32 = 0;
  let to: u32 = 0;
  while (from < length) {
    const bytes = v128.load(from, PACKED);
    v128.store(to, bytes, OUTPUT);
    const twice = i8x16.eq(bytes, v128.load(from, PACKED + 1));
    const thrice = v128.and(twice, i8x16.eq(bytes, v128.load(from, PACKED + 2)));
    const starts = i8x16.bitmask(v128.and(thrice, i8x16.eq(bytes, v128.load(from, PACKED + 3))));
    if (!starts) {
      from += 16;
      to += 16;
      continue;
    }

    from += ctz(starts);
    to += ctz(starts);
    const byte = v128.load8_splat(from, PACKED);
    v128.store(to, byte, OUTPUT);
    // With no count inside the block, these are its last bytes, or ones past its end.
    if (from + 4 >= length) break;
    const copies: u32 = 4 + <u32>load<u8>(from, PACKED + 4);
    for (let done: u32 = 16; done < copies; done += 16) v128.store(to + done, byte, OUTPUT);
    from += 5;
    to += copies;
  }
  return to + length - from;
}
