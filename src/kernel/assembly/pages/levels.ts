// Parquet's hybrid encoding, of levels and of dictionary indices: runs of one value, and groups of eight values that
// are packed into a few bits each.

/** Decodes `count` values of `bits` bits to words at `target`, and perhaps a few more. */
export function readHybrid(at: u32, bits: u32, count: u32, target: u32): void {
  const mask = <u32>(((<u64>1) << bits) - 1);
  for (const end = target + 4 * count; target < end; ) {
    let header: u32 = 0;
    for (let shift: u32 = 0, byte: u32 = 0x80; byte >= 0x80; shift += 7) {
      byte = load<u8>(at++);
      header |= (byte & 0x7f) << shift;
    }
    const size = header >> 1;
    const runEnd = min(target + 4 * (header & 1 ? 8 * size : size), end);
    if (header & 1) {
      for (let bit: u32 = 0; target < runEnd; target += 4, bit += bits)
        store<u32>(target, <u32>(load<u64>(at + (bit >> 3)) >> (bit & 7)) & mask);
      at += size * bits;
    } else {
      for (const value = load<u32>(at) & mask; target < runEnd; target += 4) store<u32>(target, value);
      at += (bits + 7) >> 3;
    }
  }
}

/** Levels have their size in bytes before them. Returns where they end. */
export function readLevels(at: u32, bits: u32, count: u32, target: u32): u32 {
  readHybrid(at + 4, bits, count, target);
  return at + 4 + load<u32>(at);
}
