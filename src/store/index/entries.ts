// The encoding of the index. Every number is an unsigned LEB128 varint.
//
// An entry is a term and a payload of bytes. In a run of entries, a term is stored as how many bytes it shares with
// the one before it, and then the rest. A term's payload is its cells: one count for each stripe and language.
import { type Span, sharedLength, spanOf, withRoom } from '../../arrow/span.js';

const MORE = 0x80;
const LONGEST_VARINT = 8;

/** Takes a number off the front of the span. It uses arithmetic and not shifts, since a size can pass 32 bits. */
export function readVarint(span: Span): number {
  let byte = span.bytes[span.start++];
  if (byte < MORE) return byte;
  let value = byte & ~MORE;
  for (let scale = MORE; byte >= MORE; scale *= MORE) {
    byte = span.bytes[span.start++];
    value += (byte & ~MORE) * scale;
  }
  return value;
}

function appendVarint(span: Span, value: number): void {
  if (span.end + LONGEST_VARINT > span.bytes.length)
    span.bytes = withRoom(span.bytes, span.end + LONGEST_VARINT);
  let rest = value;
  for (; rest >= MORE; rest = Math.floor(rest / MORE)) span.bytes[span.end++] = (rest % MORE) | MORE;
  span.bytes[span.end++] = rest;
}

/** Steps through a run of entries. `term` and `payload` are those of the entry that `next` last reached. */
export class EntryReader {
  readonly term = spanOf(new Uint8Array(64));
  readonly payload = spanOf(this.term.bytes);
  private readonly rest = spanOf(new Uint8Array(0));

  open(run: Uint8Array): this {
    this.payload.bytes = this.rest.bytes = run;
    this.term.end = this.rest.start = 0;
    this.rest.end = run.length;
    return this;
  }

  next(): boolean {
    const { term, payload, rest } = this;
    if (rest.start >= rest.end) return false;
    const shared = readVarint(rest);
    term.end = shared + readVarint(rest);
    if (term.end > term.bytes.length) term.bytes = withRoom(term.bytes, term.end);
    for (let at = shared; at < term.end; at++) term.bytes[at] = rest.bytes[rest.start++];
    const size = readVarint(rest);
    payload.start = rest.start;
    payload.end = rest.start += size;
    return true;
  }
}

export class EntryWriter {
  private readonly run = spanOf(new Uint8Array(0));
  private readonly previous = spanOf(new Uint8Array(0));

  get size(): number {
    return this.run.end;
  }

  add(term: Span, payload: Span): void {
    const { previous } = this;
    const shared = sharedLength(previous, term);
    appendVarint(this.run, shared);
    this.append(term.bytes, term.start + shared, term.end);
    this.append(payload.bytes, payload.start, payload.end);
    previous.end = term.end - term.start;
    if (previous.end > previous.bytes.length) previous.bytes = withRoom(previous.bytes, previous.end);
    for (let at = shared; at < previous.end; at++) previous.bytes[at] = term.bytes[term.start + at];
  }

  /** Adds an entry whose payload is these numbers. */
  addNumbers(term: Span, ...numbers: number[]): void {
    const payload = spanOf(new Uint8Array(0));
    for (const number of numbers) appendVarint(payload, number);
    this.add(term, payload);
  }

  /** Gives the run, and starts another. */
  take(): Uint8Array {
    const run = this.run.bytes.slice(0, this.run.end);
    this.run.end = this.previous.end = 0;
    return run;
  }

  private append(bytes: Uint8Array, start: number, end: number): void {
    const { run } = this;
    appendVarint(run, end - start);
    if (run.end + end - start > run.bytes.length) run.bytes = withRoom(run.bytes, run.end + end - start);
    for (let at = start; at < end; at++) run.bytes[run.end++] = bytes[at];
  }
}

/** Writes one term's cells, which must come in order of stripe. */
export class CellWriter {
  readonly payload = spanOf(new Uint8Array(0));
  /** Of the term's cells so far. */
  total = 0;
  count = 0;
  private stripe = 0;

  /** A cell is the step from the stripe before, then its language with a bit that says whether a count follows. */
  add(stripe: number, language: number, count: number): void {
    appendVarint(this.payload, stripe - this.stripe);
    appendVarint(this.payload, 2 * language + (count === 1 ? 0 : 1));
    if (count !== 1) appendVarint(this.payload, count);
    this.stripe = stripe;
    this.total += count;
    this.count++;
  }

  clear(): void {
    this.payload.end = this.total = this.count = this.stripe = 0;
  }
}

export type CellVisitor = (stripe: number, language: number, count: number) => void;

/** Uses the payload up. */
export function forEachCell(payload: Span, visit: CellVisitor): void {
  for (let stripe = 0; payload.start < payload.end; ) {
    stripe += readVarint(payload);
    const flagged = readVarint(payload);
    visit(stripe, flagged >> 1, flagged & 1 ? readVarint(payload) : 1);
  }
}

/** The same for each stripe's sum over the wanted languages, unless it is 0. A common term has dozens of cells a stripe. */
export function forEachStripe(
  payload: Span,
  isWanted: readonly boolean[],
  visit: (stripe: number, count: number) => void,
): void {
  let stripe = 0;
  let sum = 0;
  while (payload.start < payload.end) {
    const step = readVarint(payload);
    if (step > 0 && sum > 0) visit(stripe, sum);
    if (step > 0) sum = 0;
    stripe += step;
    const flagged = readVarint(payload);
    const count = flagged & 1 ? readVarint(payload) : 1;
    if (isWanted[flagged >> 1]) sum += count;
  }
  if (sum > 0) visit(stripe, sum);
}
