// The JavaScript side of the tokeniser in assembly/tokens/. It runs a column through it, and answers its questions
// about characters by the rules that it is given.
import { hasSimd, instantiate } from './load.js';

/** In the order of the classes in assembly/tokens/layout.ts. */
const CLASSES = [
  'separator',
  'word',
  'unspaced',
  'picture',
  'zero-width joiner',
  'flag half',
  'decoration',
] as const;
export type CharacterClass = (typeof CLASSES)[number];

/** What a text is turned into, in the order of assembly/tokens/index.ts. */
const MODES = ['key', 'tokens', 'tweet tokens'] as const;
export type Mode = (typeof MODES)[number];

export interface TokenRules {
  fold(text: string): string;
  /** Of a character that has been folded. */
  classOf(character: string): CharacterClass;
  /** Whether folding may join this character to the one before it. */
  isJoiner(character: string): boolean;
  /** What the kernel would write, for a text that it declines. */
  plainTwin(text: string, mode: Mode): string;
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
  run(
    mode: number,
    row: number,
    rows: number,
    offsets: number,
    input: number,
    ends: number,
    output: number,
  ): number;
}

/** The kernel reads a little past a text. */
const SLACK = 64;

export class Tokeniser {
  private readonly kernel: Kernel;

  constructor(
    private readonly rules: TokenRules,
    { simd = hasSimd() } = {},
  ) {
    const imports = { records: { describe: this.describe.bind(this) } };
    this.kernel = instantiate<Kernel>(simd ? 'tokens' : 'tokens-portable', imports);
  }

  convert({ length, offsets, values }: Texts, mode: Mode): Texts {
    const { kernel } = this;
    const bounds = kernel.textAddress();
    const ends = bounds + 4 * (length + 1);
    const input = ends + 4 * (length + 1) - offsets[0];
    const output = input + offsets[length] + SLACK;
    kernel.reserve(output);
    new Int32Array(kernel.memory.buffer, bounds).set(offsets.subarray(0, length + 1));
    this.bytes.writeInt32LE(0, ends);
    this.bytes.set(values.subarray(offsets[0], offsets[length]), input + offsets[0]);
    const runFrom = (row: number) =>
      kernel.run(MODES.indexOf(mode), row, length, bounds, input, ends, output);
    for (let row = runFrom(0); row < length; row = runFrom(row + 1)) {
      const text = this.bytes.toString('utf8', input + offsets[row], input + offsets[row + 1]);
      const [result, start] = [
        Buffer.from(this.rules.plainTwin(text, mode)),
        this.bytes.readInt32LE(ends + 4 * row),
      ];
      kernel.reserve(output + start + result.length);
      this.bytes.set(result, output + start);
      this.bytes.writeInt32LE(start + result.length, ends + 4 * (row + 1));
    }
    const { buffer } = kernel.memory;
    const results = new Int32Array(buffer.slice(ends, ends + 4 * (length + 1)));
    return {
      length,
      offsets: results,
      values: new Uint8Array(buffer.slice(output, output + results[length])),
    };
  }

  /** Growing the memory detaches every view of it, so none is kept. */
  private get bytes(): Buffer {
    return Buffer.from(this.kernel.memory.buffer);
  }

  /** Writes a record as assembly/tokens/layout.ts lays it out, and returns the flags of its handle. */
  private describe(start: number, end: number, record: number): number {
    const { bytes, rules } = this;
    const text = bytes.toString('utf8', start, end);
    const units = [...rules.fold(text)];
    bytes.writeUInt32LE(units.length, record);
    for (const [at, unit] of units.entries()) {
      const place = record + 8 * (at + 1);
      bytes[place + 4] = bytes.write(unit, place);
      bytes[place + 5] = CLASSES.indexOf(rules.classOf(unit));
    }
    return Number(rules.isJoiner(text)) + 2 * Number(/\s/.test(text));
  }
}
