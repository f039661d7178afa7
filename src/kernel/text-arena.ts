// UTF-8 text piling up in the scanner's memory. Cells of many columns are appended as rows come, and each
// column's cells are joined into one Arrow buffer at the end.

export interface TextKernel {
  memory: WebAssembly.Memory;
  reserve(size: number): void;
  textAddress(): number;
  unescapeString(start: number, end: number, target: number): number;
  decodeEntities(start: number, end: number): number;
  stripLink(start: number, end: number): number;
  joinSpans(spans: number, count: number, target: number): number;
}

/** The kernel writes whole vectors, a little past the end of its text. */
const SLACK = 64;
const SHORT = 32;
const GROWTH = 16 << 20;

export class TextArena {
  /** The address after the last byte appended. A cell is what lies between two readings of this. */
  end: number;
  private bytes!: Buffer;

  /** Growing the memory detaches every view of it, so `onMemory` is told to make new ones. */
  constructor(
    private readonly kernel: TextKernel,
    private readonly onMemory: (memory: ArrayBuffer) => void,
  ) {
    this.end = kernel.textAddress();
    this.grow(0);
  }

  clear(): void {
    this.end = this.kernel.textAddress();
  }

  /** Appends the inside of a JSON string that has been scanned. */
  unescape(start: number, end: number): void {
    this.need(end - start);
    this.end = this.kernel.unescapeString(start, end, this.end);
  }

  write(text: string): void {
    this.need(3 * text.length);
    // A call into Node costs more than a short loop.
    const { bytes, end } = this;
    let at = 0;
    if (text.length <= SHORT)
      for (; at < text.length && text.charCodeAt(at) < 0x80; at++) bytes[end + at] = text.charCodeAt(at);
    this.end += at === text.length ? at : bytes.write(text, end);
  }

  /** Decodes `&amp;`, `&lt;` and `&gt;`, once, in what was appended since `start`. */
  decodeEntities(start: number): void {
    this.end = this.kernel.decodeEntities(start, this.end);
  }

  /** If what was appended since `start` is an HTML link, keeps only its text. */
  stripLink(start: number): void {
    this.end = this.kernel.stripLink(start, this.end);
  }

  /** The cells that pairs of addresses name, `size` bytes in all, end to end. They last until the next call. */
  join(spans: Int32Array, size: number): Uint8Array {
    this.need(spans.byteLength + size);
    this.bytes.set(new Uint8Array(spans.buffer, spans.byteOffset, spans.byteLength), this.end);
    const target = this.end + spans.byteLength;
    this.kernel.joinSpans(this.end, spans.length / 2, target);
    return new Uint8Array(this.bytes.buffer, target, size);
  }

  private need(size: number): void {
    if (this.end + size + SLACK > this.bytes.length) this.grow(size);
  }

  private grow(size: number): void {
    this.kernel.reserve(this.end + size + GROWTH);
    this.bytes = Buffer.from(this.kernel.memory.buffer);
    this.onMemory(this.kernel.memory.buffer);
  }
}
