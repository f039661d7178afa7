// Parquet's hybrid encoding, of levels and of places in a dictionary. A page is one run of it: either one value
// repeated, or all its values packed into a few bits each. zstd finds the shorter runs.
//
// The values come as 16-bit numbers, and each function returns the address after what it wrote.

/** Low bits first. `bits` divides 16, and the last group of eight values is filled with zeros. */
export function pack(from: u32, count: u32, bits: u32, to: u32): u32 {
  store<u64>(from + 2 * count, 0);
  store<u64>(from + 2 * count, 0, 8);
  for (let at = from; at < from + 2 * count; at += 16, to += bits) {
    if (bits === 16) {
      store<u64>(to, load<u64>(at));
      store<u64>(to, load<u64>(at, 8), 8);
    } else {
      const low = inline.always(packFour(load<u64>(at), bits));
      store<u64>(to, low | (inline.always(packFour(load<u64>(at, 8), bits)) << (4 * bits)));
    }
  }
  return to;
}

function packFour(four: u64, bits: u32): u64 {
  const evens: u64 = ((<u64>0xffff) << 32) | 0xffff;
  const pairs = (four & evens) | (((four >> 16) & evens) << bits);
  return (pairs & 0xffffffff) | ((pairs >> 32) << (2 * bits));
}

export function writeHybrid(from: u32, count: u32, bits: u32, to: u32): u32 {
  let alike: u32 = 0;
  while (alike < count && load<u16>(from + 2 * alike) === load<u16>(from)) alike++;
  let header = alike === count ? 2 * count : 2 * ((count + 7) >> 3) + 1;
  for (; header >= 0x80; header >>= 7) store<u8>(to++, header | 0x80);
  store<u8>(to++, header);
  if (alike < count) return pack(from, count, bits, to);
  store<u16>(to, count > 0 ? load<u16>(from) : 0);
  return to + ((bits + 7) >> 3);
}

/** Puts levels, with their size in bytes before them, so that they end at `end`. Returns where they start. */
export function prependLevels(from: u32, count: u32, bits: u32, end: u32): u32 {
  // They are written a little too early, since their size is not known and packing overruns it.
  const draft = end - ((count * bits) >> 3) - 24;
  const size = writeHybrid(from, count, bits, draft) - draft;
  memory.copy(end - size, draft, size);
  store<u32>(end - size - 4, size);
  return end - size - 4;
}
