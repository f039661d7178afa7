// The JavaScript side of the tokeniser in assembly/tokens/. It runs a column through it, and answers its questions
// about characters by the rules that it is given.
import { instantiate } from './load.js';

/** In the order of the classes in assembly/tokens/layout.ts. */
const CLASSES = ['separator', 'word', 'unspaced', 'picture', 'zero-width joiner', 'flag half'] as const;
export type CharacterClass = (typeof CLASSES)[number];

export interface TokenRules {
  fold(text: string): string;
  /** Of a character that has been folded. */
  classOf(character: string): CharacterClass;
  /** Whether folding may join this character to the one before it. */
  isJoiner(character: string): boolean;
  /** What the kernel would write, for a text that it declines. */
  plainTwin(text: string, isTweet: boolean): string;
}

/** Text `i` is `values` from `offsets[i]` up to `offsets[i + 1]`. */
export interface Texts {
  length: number;
  offsets: Int32Array;
  values: Uint8Array;
}

interface Kernel {
  memory: WebAssembly.Memory;
  reserve(size: number): void;
  textAddress(): number;
  tokenise(start: number, end: number, out: number, limit: number, isTweet: boolean): number;
}

/** The kernel reads a little past a text, and may write one whole record past its limit. */
const SLACK = 1024;
const GROWTH = 4 << 20;

export class Tokeniser {
  private readonly kernel: Kernel;
  private bytes: Buffer;

  constructor(private readonly rules: TokenRules) {
    this.kernel = instantiate<Kernel>('tokens', { records: { describe: this.describe.bind(this) } });
    this.bytes = Buffer.from(this.kernel.memory.buffer);
  }

  tokenise({ length, offsets, values }: Texts, isTweet: boolean): Texts {
    const input = this.kernel.textAddress() - offsets[0];
    const output = input + offsets[length] + SLACK;
    this.need(output);
    this.bytes.set(values.subarray(offsets[0], offsets[length]), input + offsets[0]);
    const ends = new Int32Array(length + 1);
    let out = output;
    for (let row = 0; row < length; row++) {
      const start = input + offsets[row];
      const end = input + offsets[row + 1];
      const limit = out + 2 * (end - start);
      this.need(limit + (end - start) + SLACK);
      out =
        this.kernel.tokenise(start, end, out, limit, isTweet) || this.writePlainly(start, end, out, isTweet);
      ends[row + 1] = out - output;
    }
    return { length, offsets: ends, values: new Uint8Array(this.bytes.buffer.slice(output, out)) };
  }

  private writePlainly(start: number, end: number, out: number, isTweet: boolean): number {
    const tokens = this.rules.plainTwin(this.bytes.toString('utf8', start, end), isTweet);
    this.need(out + Buffer.byteLength(tokens));
    return out + this.bytes.write(tokens, out);
  }

  /** Writes a record as assembly/tokens/layout.ts lays it out. */
  private describe(start: number, end: number, record: number): number {
    const { bytes, rules } = this;
    const text = bytes.toString('utf8', start, end);
    const units = [...rules.fold(text)];
    bytes.writeUInt32LE(Number(rules.isJoiner(text)) + 2 * Number(/\s/.test(text)), record);
    let at = bytes.writeUInt32LE(units.length, record + 4);
    for (const unit of units) {
      bytes[at + 4] = bytes.write(unit, at);
      bytes[at + 5] = CLASSES.indexOf(rules.classOf(unit));
      at += 8;
    }
    return at;
  }

  private need(size: number): void {
    if (size <= this.bytes.length) return;
    this.kernel.reserve(size + GROWTH);
    this.bytes = Buffer.from(this.kernel.memory.buffer);
  }
}
