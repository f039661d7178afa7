// A validating JSON scanner that builds no JavaScript objects. It is given the keys that matter, and leaves a
// node for each value that can be reached through those keys alone, at any depth.
import { hasSimd, instantiate } from './load.js';
import { TextArena, type TextKernel } from './text-arena.js';

/** A value in the record last scanned. 0 stands for null or absent, so `a || b` is the first that is there. */
export type Node = number;

/** A key's place in the list that the scanner was made with. */
export type Key = number;

// These mirror assembly/json/layout.ts.
export const Kind = { none: 0, object: 1, array: 2, string: 3, number: 4, true: 5, false: 6 } as const;
export const MAX_DEPTH = 200;
export const INPUT_SIZE = 64 << 20;
const MAX_KEYS = 256;
const MAX_KEY_BYTES = 256;
const [KIND, START, END, NEXT, CHILDREN] = [0, 1, 2, 3, 4];
const MEMBERS = CHILDREN + MAX_KEYS / 32;

/** What `scan` returns in place of an offset. */
export const ScanProblem = { malformed: -1, tooDeep: -2, tooManyValues: -3 } as const;

/** NUL bytes after the input stop every token, so the kernel never tests for the end. */
const SENTINEL = 16;

interface Kernel extends TextKernel {
  inputAddress(): number;
  rootAddress(): number;
  failureAddress(): number;
  addKey(name: number, length: number): void;
  scan(at: number): number;
  parseDigits(start: number, end: number): bigint;
  parseSmall(start: number, end: number): number;
}

export class JsonScanner {
  /** Where strings go once unescaped. */
  readonly arena: TextArena;
  private readonly kernel: Kernel;
  private readonly base: number;
  private readonly rootWord: number;
  private words!: Int32Array;
  private bytes!: Buffer;
  private length = 0;

  constructor(keys: readonly string[], { simd = hasSimd() } = {}) {
    if (keys.length > MAX_KEYS || keys.some((key) => Buffer.byteLength(key) > MAX_KEY_BYTES)) {
      throw new RangeError(`at most ${MAX_KEYS} keys of ${MAX_KEY_BYTES} bytes can be read from JSON`);
    }
    this.kernel = instantiate<Kernel>(simd ? 'json' : 'json-portable');
    this.base = this.kernel.inputAddress();
    this.rootWord = this.kernel.rootAddress() >> 2;
    this.arena = new TextArena(this.kernel, (memory) => {
      this.words = new Int32Array(memory);
      this.bytes = Buffer.from(memory);
    });
    for (const key of keys) this.kernel.addKey(this.base, this.bytes.write(key, this.base));
  }

  /** The text being scanned. Offsets count from its start. Ask again after writing to the arena. */
  get input(): Buffer {
    return this.bytes.subarray(this.base, this.base + this.length);
  }

  /** Adds to the input, which holds up to INPUT_SIZE bytes. */
  append(text: Uint8Array): void {
    if (this.length + text.length > INPUT_SIZE) throw new RangeError('too much JSON to scan at once');
    this.bytes.set(text, this.base + this.length);
    this.endAt(this.length + text.length);
  }

  /** Drops the input before `offset`, or all of it. */
  discard(offset = this.length): void {
    this.bytes.copyWithin(this.base, this.base + offset, this.base + this.length);
    this.endAt(this.length - offset);
  }

  private endAt(length: number): void {
    this.length = length;
    this.bytes.fill(0, this.base + length, this.base + length + SENTINEL);
  }

  /** 0 at the end of the input. */
  byteAt(offset: number): number {
    return this.bytes[this.base + offset];
  }

  /**
   * Scans the value that starts exactly at `offset`, and returns the offset after it or a ScanProblem.
   * It does not check that the bytes in strings are UTF-8.
   */
  scan(offset: number): number {
    const end = this.kernel.scan(this.base + offset);
    return end < 0 ? end : end - this.base;
  }

  /** The offset of the token at which the last scan failed. */
  get failedAt(): number {
    return this.kernel.failureAddress() - this.base;
  }

  get root(): Node {
    return this.words[this.rootWord];
  }

  /** How many line feeds lie inside the value last scanned. */
  get lineFeeds(): number {
    return this.words[this.rootWord + 1];
  }

  kind(node: Node): number {
    return this.words[node + KIND];
  }

  /** 0 unless `node` is an object with that key. Of repeated keys the last counts. */
  get(node: Node, key: Key): Node {
    const { words } = this;
    const isThere =
      words[node + KIND] === Kind.object && (words[node + CHILDREN + (key >> 5)] >> (key & 31)) & 1;
    return isThere ? words[node + MEMBERS + key] : 0;
  }

  /** An array's first item that is not null; 0 for anything else. */
  first(node: Node): Node {
    return this.words[node + KIND] === Kind.array ? this.words[node + CHILDREN] : 0;
  }

  next(item: Node): Node {
    return this.words[item + NEXT];
  }

  items(node: Node): Node[] {
    const items: Node[] = [];
    for (let item = this.first(node); item; item = this.next(item)) items.push(item);
    return items;
  }

  /** The value as it is written: a number's exact digits, a string with its quotes. */
  source(node: Node): string {
    return this.bytes.toString('utf8', this.words[node + START], this.words[node + END]);
  }

  string(node: Node): string | null {
    if (this.kind(node) !== Kind.string) return null;
    const source = this.source(node);
    return source.includes('\\') ? JSON.parse(source) : source.slice(1, -1);
  }

  /** Whether the node is a string that is written as exactly these ASCII characters. */
  isExactly(node: Node, text: string): boolean {
    return (
      this.words[node + END] - this.words[node + START] === text.length + 2 && this.startsWith(node, text)
    );
  }

  /** Whether the node is a string that is written with these ASCII characters first. */
  startsWith(node: Node, prefix: string): boolean {
    if (this.kind(node) !== Kind.string) return false;
    const start = this.words[node + START] + 1;
    for (let at = 0; at < prefix.length; at++)
      if (this.bytes[start + at] !== prefix.charCodeAt(at)) return false;
    return true;
  }

  /** The exact value of a number or string of digits, up to 2^63 - 1. -1 for anything else. */
  digits(node: Node): bigint {
    const quotes = this.words[node + KIND] === Kind.string ? 1 : 0;
    return this.kernel.parseDigits(this.words[node + START] + quotes, this.words[node + END] - quotes);
  }

  /** The same as a number, for what is far below 2^53. */
  smallDigits(node: Node): number {
    const quotes = this.words[node + KIND] === Kind.string ? 1 : 0;
    return this.kernel.parseSmall(this.words[node + START] + quotes, this.words[node + END] - quotes);
  }

  /** Appends a string node's text to the arena. */
  copyText(node: Node): void {
    this.arena.unescape(this.words[node + START] + 1, this.words[node + END] - 1);
  }
}
