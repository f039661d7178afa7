/** What to write in place of each byte, where it is not the byte itself. */
export type Escapes = readonly (Uint8Array | undefined)[];

/** The longest replacement that a table of escapes may hold: `\u001f`. */
const LONGEST_ESCAPE = 6;
const ZERO = 0x30;

export function escapesOf(replacements: Record<string, string>): Escapes {
  return Array.from({ length: 256 }, (_, byte) => {
    const replacement = replacements[String.fromCharCode(byte)];
    return replacement === undefined ? undefined : Buffer.from(replacement);
  });
}

/** Growing UTF-8. Cells go into it straight from Arrow's buffers, with no string in between. */
export class TextBuffer {
  bytes = Buffer.allocUnsafe(1024);
  length = 0;

  byte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.bytes.write(text, this.length);
  }

  /** For a few bytes, which a loop copies quicker than a call into the runtime. */
  append(source: Uint8Array): void {
    this.reserve(source.length);
    const { bytes, length } = this;
    for (let at = 0; at < source.length; at++) bytes[length + at] = source[at];
    this.length += source.length;
  }

  escaped(source: Uint8Array, start: number, end: number, escapes: Escapes): void {
    this.reserve(LONGEST_ESCAPE * (end - start));
    const { bytes } = this;
    let to = this.length;
    for (let from = start; from < end; from++) {
      const replacement = escapes[source[from]];
      if (replacement === undefined) bytes[to++] = source[from];
      else for (let at = 0; at < replacement.length; at++) bytes[to++] = replacement[at];
    }
    this.length = to;
  }

  /** A number from 0 to 2^31 - 1, led by zeros up to `least` digits. */
  digits(value: number, least = 1): void {
    let count = 1;
    for (let bound = 10; bound <= value; bound *= 10) count++;
    if (count < least) count = least;
    this.reserve(count);
    const { bytes, length } = this;
    for (let at = length + count - 1, rest = value | 0; at >= length; at--) {
      const tens = (rest / 10) | 0;
      bytes[at] = ZERO + rest - 10 * tens;
      rest = tens;
    }
    this.length += count;
  }

  /** Gives a copy of what was written, and starts again. */
  take(): Buffer {
    const written = Buffer.from(this.bytes.subarray(0, this.length));
    this.length = 0;
    return written;
  }

  private reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.length + more));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }
}
