// Steps through JSON records in a scanner's input. A bad one is reported, and reading goes on at the next.
import { isUtf8 } from 'node:buffer';
import { type JsonScanner, MAX_DEPTH, ScanProblem } from '../../kernel/json.js';
import { MAX_RECORD } from '../limits.js';
import { nextBoundary } from './boundary.js';
import { COMMA, isBlank, isDigit, LINE_FEED, OPEN_BRACE, SEMICOLON } from './bytes.js';
import { TOO_LONG } from './cutter.js';

/** Offsets are into the scanner's input. */
export interface RecordVisitor {
  /** The scanner's root is the record. One that has a line to itself spans the whole line, and its end. */
  record(start: number, end: number): void;
  blank(start: number, end: number): void;
  malformed(cause: string): void;
}

export interface Edges {
  /** The text may start in the middle of a record. The gap has been reported, so the fragment is not. */
  afterGap?: boolean;
  beforeGap?: boolean;
}

const MARK_BYTES = 3;

/** These bound the search of one bad line for a whole record. */
const LONGEST_RESTART = 1 << 20;
const MOST_RESTARTS = 8;

export class RecordReader {
  /** The line of the record being visited, from 1. */
  line = 1;

  /** `isUnwrapped` says that the lines are no longer the input's own. */
  constructor(
    private readonly json: JsonScanner,
    private readonly visitor: RecordVisitor,
    private readonly isUnwrapped = false,
  ) {}

  /** `from` and `until` must each be a boundary between records, a gap, or an end of the text. */
  read(from: number, until: number, { afterGap, beforeGap }: Edges = {}): void {
    const { json } = this;
    const isAllUtf8 = isUtf8(json.input.subarray(from, until));
    let at = afterGap ? this.skipFragment(from, until) : from;
    let lineStart = at;
    let lineIsEmpty = true;
    while (at < until) {
      const byte = json.byteAt(at);
      if (byte === LINE_FEED) {
        if (lineIsEmpty && !this.isUnwrapped) this.visitor.blank(lineStart, at + 1);
        this.line++;
        lineStart = ++at;
        lineIsEmpty = true;
      } else if (isBlank(byte)) at++;
      else if (this.isMark(at)) {
        // `cat` leaves each file's mark in place.
        at += MARK_BYTES;
        lineStart = at;
      } else if (lineIsEmpty && isDigit(byte) && this.lengthLineEnd(at, until) > 0) {
        at = this.lengthLineEnd(at, until);
        lineIsEmpty = false;
      } else {
        const end = json.scan(at);
        const next = end > 0 && end <= until ? this.afterRecord(end, until) : -1;
        if (next < 0) {
          at = lineStart = this.recover(at, until, end, beforeGap);
          lineIsEmpty = json.byteAt(at - 1) === LINE_FEED;
          continue;
        }
        const { lineFeeds } = json;
        const hasLine = lineIsEmpty && lineFeeds === 0 && this.endsLine(end, until) && !this.isUnwrapped;
        if (end - at > MAX_RECORD) this.visitor.malformed(TOO_LONG);
        else if (!isAllUtf8 && !isUtf8(json.input.subarray(at, end)))
          this.visitor.malformed('the text is not UTF-8');
        else if (hasLine) this.visitor.record(lineStart, Math.min(next + 1, until));
        else this.visitor.record(at, end);
        this.line += lineFeeds;
        lineIsEmpty = false;
        at = next;
      }
    }
  }

  private isMark(at: number): boolean {
    const { json } = this;
    return json.byteAt(at) === 0xef && json.byteAt(at + 1) === 0xbb && json.byteAt(at + 2) === 0xbf;
  }

  /** With `delimited=length`, the streaming API put each record's size on a line before it. 0 for any other line. */
  private lengthLineEnd(start: number, until: number): number {
    const ahead = this.json.input.toString('latin1', start, Math.min(start + 16, until));
    return start + (/^\d{1,7}(?=\r?\n\s*(\{|$))/.exec(ahead)?.[0].length ?? -start);
  }

  private skipBlanks(from: number): number {
    let at = from;
    while (isBlank(this.json.byteAt(at))) at++;
    return at;
  }

  private endsLine(end: number, until: number): boolean {
    const at = this.skipBlanks(end);
    return at >= until || this.json.byteAt(at) === LINE_FEED;
  }

  /** Where the line ends or the next record starts. -1 if neither comes next: the value is a part of something. */
  private afterRecord(end: number, until: number): number {
    let at = this.skipBlanks(end);
    if (this.json.byteAt(at) === COMMA || this.json.byteAt(at) === SEMICOLON) at = this.skipBlanks(at + 1);
    const byte = this.json.byteAt(at);
    const isEnd = at >= until || byte === LINE_FEED || byte === 0;
    return isEnd || byte === OPEN_BRACE || this.isMark(at) ? at : -1;
  }

  /** An embedded tweet is followed by its parent's brace, so a value that fills a line is no fragment. */
  private fillsLine(start: number, until: number): boolean {
    const end = this.json.byteAt(start) === OPEN_BRACE ? this.json.scan(start) : -1;
    return end > 0 && this.json.lineFeeds === 0 && this.endsLine(end, until);
  }

  private skipFragment(from: number, until: number): number {
    if (this.fillsLine(from, until)) return from;
    return this.moveOn(from, nextBoundary(this.json.input.subarray(0, until), from));
  }

  /** Reports the bad record at `start`, and returns where to go on. */
  private recover(start: number, until: number, problem: number, beforeGap = false): number {
    const text = this.json.input.subarray(0, until);
    // Zeros pad a member that was salvaged from a tar.
    if (!text.subarray(start).some(Boolean)) return until;
    const failedAt = problem < 0 ? this.json.failedAt : start;
    const lineEnd = text.indexOf(LINE_FEED, start) + 1 || until;
    const around = text.toString('latin1', Math.max(lineEnd - 8, start), lineEnd + 64);
    const spansLines = /^[^\n]*(\{\s*\n\s|\n[ \t]+")/.test(around);
    let next = nextBoundary(spansLines ? text : text.subarray(0, lineEnd), start);

    // A collector that died in mid-line and was restarted leaves a whole record at the line's end.
    let restart = failedAt < next ? text.lastIndexOf('{"', failedAt) : -1;
    if (restart <= start || !this.fillsLine(restart, until)) restart = this.restartAsValue(start, lineEnd);
    if (restart > start && !spansLines) next = restart;

    const isCut =
      restart === next || /^\s*$/.test(text.toString('latin1', failedAt, Math.min(next, failedAt + 8)));
    if (!beforeGap || next < until) this.visitor.malformed(causeOf(problem, isCut, text.subarray(failedAt)));
    return this.moveOn(start, next);
  }

  /**
   * If the cut fell just after a key, the whole record passes for that key's value, as an embedded tweet does. It is
   * told from one by having that key itself, with a value that is no such record. -1 if there is none.
   */
  private restartAsValue(start: number, lineEnd: number): number {
    const line = this.json.input.toString('latin1', start, Math.min(lineEnd, start + LONGEST_RESTART));
    const opening = /^\{\s*"[^"]+"/.exec(line)?.[0];
    for (let at = 0, tries = 0; opening && tries < MOST_RESTARTS; tries++) {
      at = line.indexOf(opening, at + 1);
      if (at < 0) break;
      const key = /"[^"]+"\s*:\s*$/.exec(line.slice(Math.max(at - 64, 0), at))?.[0];
      const own = key ? line.indexOf(key, at) : -1;
      if (!key || own < 0 || [opening, 'null'].some((value) => line.startsWith(value, own + key.length)))
        continue;
      if (this.fillsLine(start + at, lineEnd)) return start + at;
    }
    return -1;
  }

  private moveOn(from: number, to: number): number {
    const skipped = this.json.input.subarray(from, to);
    for (let at = skipped.indexOf(LINE_FEED); at >= 0; at = skipped.indexOf(LINE_FEED, at + 1)) this.line++;
    return to;
  }
}

function causeOf(problem: number, isCut: boolean, rest: Buffer): string {
  if (problem === ScanProblem.tooDeep) return `the JSON is nested deeper than the limit of ${MAX_DEPTH}`;
  if (problem === ScanProblem.tooManyValues) return 'the record holds too many values';
  if (isCut) return 'the record is cut short';
  // Python writes these unless told not to.
  const word = /^(NaN|-?Infinity)/.exec(rest.toString('latin1', 0, 9))?.[0];
  return word ? `it holds ${word}, which is not valid JSON` : 'it is not valid JSON';
}
