import type { PlainColumn } from '../arrow/plain.js';
import { copyOf, spanOf } from '../arrow/span.js';
import { TermTable } from '../arrow/term-table.js';
import { UsageError } from '../errors.js';

/**
 * Gives a function from a row of a `lang` column to what `judge` says of its code, which is in lower case, and
 * empty for a tweet that has none. `judge` is asked once a spelling, so no string is made for a row.
 */
export function byLanguage<T>(column: PlainColumn, judge: (code: string) => T): (row: number) => T {
  const { offsets, values } = column as Required<PlainColumn>;
  const code = spanOf(values as Uint8Array);
  const codes = new TermTable();
  const verdicts: T[] = [];
  return (row) => {
    code.start = offsets[row];
    code.end = offsets[row + 1];
    const id = codes.add(code);
    if (id === verdicts.length) verdicts.push(judge(copyOf(code).toString().toLowerCase()));
    return verdicts[id];
  };
}

/** The codes of `--lang`, in lower case. */
export function languagesOf({ lang }: { lang?: string | readonly string[] }): string[] | undefined {
  if (lang === undefined) return undefined;
  const codes = [lang].flat().flatMap((list) => list.split(',').map((code) => code.trim().toLowerCase()));
  if (codes.length > 0 && !codes.includes('')) return codes;
  throw new UsageError('--lang needs a language code, such as en.');
}

/** Tweets carry Java's old codes for Indonesian, Hebrew and Yiddish. */
const SAME_LANGUAGE = [
  ['id', 'in'],
  ['he', 'iw'],
  ['yi', 'ji'],
];

/** The codes, and any others that mean the same languages. */
export function withOldCodes(codes: readonly string[]): string[] {
  return codes.flatMap((code) => SAME_LANGUAGE.find((pair) => pair.includes(code)) ?? code);
}
