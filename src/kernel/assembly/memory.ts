const PAGE: u32 = 1 << 16;

/** Grows memory to hold `size` bytes. Pages cost nothing until they are touched. */
export function reserve(size: u32): void {
  const missing = <i32>((size + PAGE - 1) / PAGE) - memory.size();
  if (missing > 0 && memory.grow(missing) < 0) unreachable();
}
