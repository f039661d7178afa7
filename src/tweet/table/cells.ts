// A cell's value as each kind of field. Every reader gives null for a cell that says nothing, and SPOILED for one
// that says something unreadable.
import { TWEET_COLUMN_NAMES, TWEET_COLUMNS, type TweetColumn } from '../columns.js';
import { SPOILED, type Spoiled } from '../draft.js';
import { isStructure, parseLiteral } from './literal.js';
import { memberOf } from './mapping.js';

/** How R, pandas, Python and SQL write a missing value. */
const MISSING = new Set([
  '',
  'NA',
  'N/A',
  '#N/A',
  '<NA>',
  'NaN',
  'nan',
  'NaT',
  'None',
  'null',
  'NULL',
  '\\N',
]);

/** A number or text, also from inside MongoDB's `{"$numberLong": …}` and the like. Empty for anything else. */
export function scalarOf(value: unknown): string {
  if (typeof value === 'string') {
    const text = value.trim();
    return text.length <= 4 && MISSING.has(text) ? '' : text;
  }
  if (typeof value === 'number')
    return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
  if (!isStructure(value)) return '';
  return scalarOf(value.$numberLong ?? value.$numberInt ?? value.$numberDouble ?? value.$date);
}

/** A name or a place. A cell that holds a nested value is neither. */
export function labelOf(value: unknown): string | null {
  const text = scalarOf(value);
  return text === '' || (text[0] === '{' && /^\{(['"]|\}$)/.test(text)) ? null : text;
}

export function handleOf(value: unknown): string | null {
  const text = labelOf(value);
  return text?.[0] === '@' ? text.slice(1) : text;
}

/** With full-width digits and a typographer's minus made plain. */
export function numeralOf(value: unknown): string {
  const text = scalarOf(value);
  return text.charCodeAt(0) > 0xff || text.charCodeAt(1) > 0xff
    ? text.normalize('NFKC').replace('−', '-')
    : text;
}

const MAX_INT32 = 2 ** 31 - 1;

/** Also `1,234`, and `1.2K` as a scraper saw it on the page. */
export function countOf(value: unknown): number | null | Spoiled {
  const text = numeralOf(value);
  if (text === '' || text === '-1' || text === '100+') return null;
  let count = Number(text);
  if (text.length > 4 && /^\d{1,3}([,.\s']\d{3})+$/.test(text)) count = Number(text.replace(/\D/g, ''));
  else if (Number.isNaN(count)) {
    const [, digits, unit] = /^(\d+(?:[.,]\d+)?) ?([KM]?)$/i.exec(text) ?? [];
    count = Number(`${digits?.replace(',', '.')}e${{ k: 3, m: 6 }[unit?.toLowerCase()] ?? 0}`);
  }
  return Number.isInteger(count) && count >= 0 && count <= MAX_INT32 ? count : SPOILED;
}

export function degreesOf(value: unknown): number | null | Spoiled {
  const text = numeralOf(value);
  if (text === '') return null;
  const degrees = Number(text.replace(',', '.'));
  return Math.abs(degrees) <= 180 ? degrees : SPOILED;
}

/** Two numbers, as a list or in any punctuation. */
export function pairOf(value: unknown): number[] | null {
  const numbers = (Array.isArray(value) ? value.join() : labelOf(value))?.match(/-?\d+(?:\.\d+)?(?:e-\d+)?/g);
  return numbers?.length === 2 ? numbers.map(Number) : null;
}

/** With the words that Excel has for them in some languages. */
export function flagOf(value: unknown): boolean | null {
  if (typeof value === 'boolean') return value;
  const text = scalarOf(value);
  if (/^(true|t|yes|y|1|1\.0|wahr|vrai|verdadero|verdadeiro)$/i.test(text)) return true;
  return /^(false|f|no|n|0|0\.0|falsch|faux|falso)$/i.test(text) ? false : null;
}

export function countryOf(value: unknown): string | null {
  const text = scalarOf(value);
  return text.length === 2 ? text.toUpperCase() : null;
}

let languageCodes: Map<string, string> | undefined;

/** A language's English name becomes its code, so that `--lang` finds it. */
export function languageOf(value: unknown): string | null {
  const text = labelOf(value);
  if (text === null || text.length <= 3 || !/^[A-Z][a-z]/.test(text)) return text;
  if (!languageCodes) {
    const names = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });
    const letters = [...'abcdefghijklmnopqrstuvwxyz'];
    const codes = letters.flatMap((first) => letters.map((second) => first + second));
    // Where an old code and a new one share a name, the first in the alphabet is the new.
    languageCodes = new Map(codes.reverse().map((code) => [names.of(code) ?? '', code]));
    languageCodes.set('Tagalog', 'tl').set('Farsi', 'fa');
  }
  return languageCodes.get(text.replace(/ \(.*/, '')) ?? text;
}

/** A list's items, from an array, its text in JSON or Python, or words with any usual separator. */
export function itemsOf(value: unknown, keys: string[], word: RegExp): string[] | null {
  let list = value;
  if (typeof value === 'string') {
    if (value === '[]') return [];
    const text = scalarOf(value);
    if (text === '') return null;
    list = text[0] === '[' || text[0] === '{' ? parseLiteral(text) : undefined;
    // R prints a vector as c("a", "b"), and an empty one as character(0).
    if (list === undefined)
      return (text[0] === 'c' ? text.replace(/^c\((.*)\)$|^character\(0\)$/s, '$1') : text).match(word);
  }
  if (!Array.isArray(list)) return null;
  const items: string[] = [];
  for (let item of list) {
    if (isStructure(item))
      item = keys.reduce<unknown>((found, key) => found ?? memberOf(item, key), undefined);
    if (typeof item === 'string') items.push(item);
  }
  return items;
}

const NAME = /[^\s,;|'"[\]#@]+/g;
const LINK = /https?:\/\/(?:(?![,;]https?:|, )[^\s|"])+(?<![,'\]])/g;

/** Hashtags or mentions. Null if the cell is a count of them, or a list of user IDs. */
export function namesOf(value: unknown, keys: string[]): string[] | null {
  const items = itemsOf(value, keys, NAME);
  if (!items || (items.length > 0 && items.every((item) => /^[\d.]+$|^(true|false)$/i.test(item))))
    return null;
  return items.map((item) => (item[0] === '#' || item[0] === '@' ? item.slice(1) : item));
}

/** Some tools list a tweet's own pictures among its links, which Twitter's v1.1 does not. */
export function linksOf(value: unknown, keys: string[]): string[] | null {
  return (
    itemsOf(value, keys, LINK)?.filter((link) => !/\/status\/\d+\/(photo|video)\/\d$/.test(link)) ?? null
  );
}

/** A type, a class's name or an address all tell what an item is. */
export function mediaOf(value: unknown, keys: string[]): string[] | null {
  // twscrape has a list for each type.
  const nested = typeof value === 'string' && value[0] === '{' ? parseLiteral(value) : value;
  const items = isStructure(nested)
    ? Object.entries(nested).flatMap(([type, list]) => (Array.isArray(list) ? list.map(() => type) : []))
    : itemsOf(value, keys, NAME);
  const types = items?.flatMap((item) => {
    if (/^animated|\.Gif$|^gif$|\/tweet_video/.test(item)) return 'animated_gif';
    if (/video/i.test(item)) return 'video';
    return /photo|image|twimg\.com/i.test(item) ? 'photo' : [];
  });
  return types && types.length === items?.length ? types : null;
}

const wholeOf = (text: string) =>
  /^\d{1,19}$/.test(text) && BigInt(text) < 2n ** 63n ? BigInt(text) : SPOILED;
const PARTITION_READERS = { text: String, bool: flagOf, int32: countOf, float64: degreesOf, int64: wholeOf };

/** The values of Hive's folders that are named for columns of ours, for a dialect that knows nothing of them. */
export function cellsOfPartition(partition: Record<string, string | null>): [TweetColumn, unknown][] {
  return TWEET_COLUMN_NAMES.flatMap((name) => {
    const [kind, text] = [TWEET_COLUMNS[name], partition[name]];
    return typeof text !== 'string' || kind === 'time' || kind === 'texts'
      ? []
      : [[name, PARTITION_READERS[kind](text)]];
  });
}
