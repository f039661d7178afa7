// Some rows of a stored file or of a batch, whose columns are fetched only when they are asked for.
import { textColumn } from '../arrow/fill.js';
import { gatherColumn } from '../arrow/gather.js';
import type { PlainBatch, PlainColumn } from '../arrow/plain.js';
import { spanOf } from '../arrow/span.js';
import type { TweetColumn } from '../tweet/columns.js';
import { foldColumn } from '../tweet/tokens.js';
import type { Field } from './condition.js';

export interface ColumnSource {
  length: number;
  /** The given rows of a column, which are in ascending order, or all of them. */
  column(name: TweetColumn, rows?: Uint32Array): PlainColumn;
}

export class Rows {
  readonly length: number;
  private readonly fetched = new Map<string, PlainColumn>();

  /** `numbers` are the rows of the source, by default all. `earlier` gives a column that a wider set has fetched. */
  constructor(
    private readonly source: ColumnSource,
    readonly numbers?: Uint32Array,
    private readonly earlier?: (key: string) => PlainColumn | undefined,
  ) {
    this.length = numbers?.length ?? source.length;
  }

  static of({ length, columns }: PlainBatch): Rows {
    return new Rows({ length, column: (name, rows) => (rows ? picked(columns[name], rows) : columns[name]) });
  }

  column(name: Field): PlainColumn {
    return this.once(name, () =>
      name === 'retweeted' ? retweeted(this) : this.source.column(name, this.numbers),
    );
  }

  /** The tokens of a column of text, or of lists of text. Only a tweet's own text loses its URLs and names. */
  tokens(name: TweetColumn): PlainColumn {
    return this.once(`${name} tokens`, () =>
      foldColumn(this.column(name), name === 'text' ? 'tweet tokens' : 'tokens'),
    );
  }

  /** The same column with each text folded to its key. */
  keys(name: Field): PlainColumn {
    return this.once(`${name} keys`, () => foldColumn(this.column(name), 'key'));
  }

  /** The rows whose mark is set. */
  only(marks: Uint8Array): Rows {
    const first = marks.indexOf(1);
    const all = new Uint32Array(first < 0 ? 0 : marks.length);
    let count = 0;
    for (let row = first, last = marks.lastIndexOf(1); row <= last; row++) if (marks[row]) all[count++] = row;
    if (count === this.length) return this;
    const [picks, { numbers }] = [all.subarray(0, count), this];
    return new Rows(this.source, numbers ? picks.map((row) => numbers[row]) : picks, (key) => {
      const column = this.fetched.get(key) ?? this.earlier?.(key);
      return column && picked(column, picks);
    });
  }

  private once(key: string, fetch: () => PlainColumn): PlainColumn {
    const column = this.fetched.get(key) ?? this.earlier?.(key) ?? fetch();
    this.fetched.set(key, column);
    return column;
  }
}

function picked(column: PlainColumn, rows: Uint32Array): PlainColumn {
  return gatherColumn([column], { sources: new Uint32Array(rows.length), rows });
}

const RT_AT = Buffer.from('RT @');
const COLON = 0x3a;
const IN_NAME = Uint8Array.from({ length: 256 }, (_, byte) => Number(/\w/.test(String.fromCharCode(byte))));

/** A retweet that someone typed has no other mark than its text, and a store of format 1 kept no name for it. */
function retweeted(rows: Rows): PlainColumn {
  const [names, texts] = [
    rows.column('retweet_of_screen_name'),
    rows.column('text'),
  ] as Required<PlainColumn>[];
  const [name, typed] = [spanOf(names.values as Uint8Array), spanOf(texts.values as Uint8Array)];
  const { bytes } = typed;
  return textColumn(rows.length, (row) => {
    name.start = names.offsets[row];
    name.end = names.offsets[row + 1];
    const [start, end] = [texts.offsets[row], texts.offsets[row + 1]];
    if (name.end > name.start || bytes[start] !== RT_AT[0]) return name;
    if (!RT_AT.every((byte, at) => bytes[start + at] === byte)) return name;
    typed.start = typed.end = start + RT_AT.length;
    while (typed.end < end && IN_NAME[bytes[typed.end]]) typed.end++;
    return typed.end < end && bytes[typed.end] === COLON ? typed : name;
  });
}
