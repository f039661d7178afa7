// Digits to 64-bit integers, with no string or BigInt on the way, since a list may hold tens of millions.
import { withRoom } from '../arrow/span.js';

const [LINE_FEED, RETURN, ZERO] = Buffer.from('\n\r0');
const MOST_DIGITS = 19;

/** A spreadsheet keeps 15 digits, so it leaves an ID of this many ending in 000. */
const LONG_DIGITS = 18;

export class IdList {
  length = 0;
  private words = new Uint32Array(1024);
  private long = 0;
  private longAndRound = 0;

  /** False, with nothing added, unless the bytes are the digits of an ID. */
  add(bytes: Uint8Array, start: number, end: number): boolean {
    if (end === start || end - start > MOST_DIGITS) return false;
    const lowStart = Math.max(end - 9, start);
    const middleStart = Math.max(end - 18, start);
    const top = digitsOf(bytes, start, middleStart);
    const middle = digitsOf(bytes, middleStart, lowStart);
    const rest = digitsOf(bytes, lowStart, end);
    if ((top | middle | rest) < 0) return false;
    // The low word is exact in 32-bit arithmetic. The rounded value less that is a multiple of 2^32, near enough.
    const low = (Math.imul((Math.imul(top, 1e9) + middle) | 0, 1e9) + rest) >>> 0;
    const high = Math.round((top * 1e18 + middle * 1e9 + rest - low) / 2 ** 32);
    if (high >= 2 ** 31) return false;
    if (2 * this.length === this.words.length) this.words = withRoom(this.words, this.words.length + 2);
    this.words[2 * this.length] = low;
    this.words[2 * this.length++ + 1] = high;
    if (end - start >= LONG_DIGITS) this.long++;
    if (end - start >= LONG_DIGITS && rest % 1000 === 0) this.longAndRound++;
    return true;
  }

  /** Adds the leading lines that are IDs and nothing else, and tells how far they reach. */
  addLines(text: Uint8Array): { end: number; lineFeeds: number } {
    let start = 0;
    let lineFeeds = 0;
    for (let digits = 0; start < text.length; lineFeeds++) {
      // Most lines are as long as the one before, which saves looking for their ends.
      if (!(endsLine(text[start + digits]) && this.add(text, start, start + digits))) {
        for (digits = 0; text[start + digits] >= ZERO; ) digits++;
        if (!(endsLine(text[start + digits]) && this.add(text, start, start + digits))) break;
      }
      const end = start + digits + (text[start + digits] === RETURN ? 1 : 0);
      start = text[end] === LINE_FEED ? end + 1 : end;
    }
    return { end: start, lineFeeds };
  }

  /** Whether several IDs are long, and all of those end in 000. */
  get areRounded(): boolean {
    return this.long >= 3 && this.longAndRound === this.long;
  }

  finish(): BigInt64Array {
    return new BigInt64Array(this.words.buffer, 0, this.length);
  }
}

/** Of at most nine digits. -1 unless all are digits. */
function digitsOf(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - 0x30;
    if (digit >>> 0 > 9) return -1;
    value = (10 * value + digit) | 0;
  }
  return value;
}

const endsLine = (byte: number) => byte === LINE_FEED || byte === RETURN;
