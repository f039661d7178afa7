/** Just under the largest block by which glibc will adjust itself. */
const LARGE_BLOCK = 31 << 20;

/**
 * The collector frees tasks' buffers dozens at a time. glibc would hand that memory back to the system, and every page
 * of the next buffers would fault afresh, at about the cost of filling it. But glibc keeps twice the largest block
 * that it has seen freed, so this shows it one. The block is never touched, and costs nothing on other systems.
 */
export function keepFreedMemory(): void {
  Buffer.allocUnsafeSlow(LARGE_BLOCK);
}
