// IDs as tables hold them: exact, rounded by a spreadsheet, inside a permalink, or absent and so to be made.
import { IdSet } from '../../arrow/id-set.js';
import { DAY, MINUTE } from '../../time.js';
import { SPOILED, type Spoiled } from '../draft.js';
import { FIRST_TIME } from '../times.js';
import { numeralOf, scalarOf } from './cells.js';

/** A bigint is exact. A number is what is left of an ID that was rounded. */
export type WrittenId = bigint | number | null | Spoiled;

const MAX_ID = 2n ** 63n - 1n;

/** People put `x`, `ID_`, a quote or `="…"` around an ID to keep a spreadsheet from rounding it. */
const GUARDED = /^(?:x|(?:tweet_?)?id[_:-]? ?|=?["'`])(\d{1,19})["']?$/i;
const FLOAT = /^(\d+)(?:[.,](\d+))?(?:e\+?(\d+))?$/i;

/** `isRounded` says that the file's long IDs went through a double, even those that are written in full. */
export function idOf(value: unknown, isRounded = false): WrittenId {
  const text = numeralOf(value);
  if (text === '' || text === '-1') return null;
  if (/^\d{1,19}$/.test(text)) return isRounded && mayBeRounded(text) ? Number(text) : inRange(text);
  const digits = GUARDED.exec(text)?.[1];
  if (digits) return inRange(digits);

  const [, whole, fraction = '', exponent = 0] =
    FLOAT.exec(/^\d{1,3}([,.\s]\d{3}){2,}$/.test(text) ? text.replace(/\D/g, '') : text) ?? [];
  if (whole === undefined) return permalinkOf(text)?.id ?? (/^[[{]|^false$/i.test(text) ? null : SPOILED);
  // A double would not have printed these digits, so the point was added to an ID that was still exact.
  if (/^\d{1,19}[.,]0+$/.test(text) && !mayBeRounded(whole)) return inRange(whole);
  const number = Number(`${whole}.${fraction}e${exponent}`);
  if (!Number.isInteger(number) || number > Number(MAX_ID)) return SPOILED;
  // A double holds a small ID exactly, if all its digits were written.
  return Number.isSafeInteger(number) && fraction.length >= Number(exponent) ? BigInt(number) : number;
}

function inRange(digits: string): bigint | Spoiled {
  // A BigInt is made from a number several times as quickly as from text.
  if (digits.length <= 15) return BigInt(Number(digits));
  const id = BigInt(digits);
  return id <= MAX_ID ? id : SPOILED;
}

/** Whether a double, or Excel with its 15 digits, could have printed these digits for some other ID. */
export function mayBeRounded(digits: string): boolean {
  const number = Number(digits);
  if (number <= Number.MAX_SAFE_INTEGER) return false;
  return BigInt(number) === BigInt(digits) || String(number) === digits || /^\d{15}0+$/.test(digits);
}

const PERMALINK =
  /^(?:(?:https?:\/\/)?(?:[\w.]+\.)?(?:twitter\.com|x\.com|nitter\.\w+))?\/(?:#!\/)?(?:i\/web|(\w*))\/status(?:es)?\/(\d{1,19})(?:[?#].*|\/)?$/i;

export function permalinkOf(value: unknown): { id: bigint; author?: string } | null {
  const [, author, digits] = PERMALINK.exec(scalarOf(value)) ?? [];
  const id = digits === undefined ? SPOILED : inRange(digits);
  // Tools that do not know the author put one of these in its place.
  return id === SPOILED ? null : { id, author: /^(i|user|NA|_|)$/.test(author ?? '') ? undefined : author };
}

// A made ID is -2^63, plus the seconds since 2006 times 2^31, plus 31 bits of a hash. So made IDs rise with time as
// Twitter's do, and a store finds a repeat by looking only at the files of that time.
const HASH_BITS = 31n;
const LEAST_MADE = -(2n ** 63n);

/** The same for the same tweet in any file. Users' stores hold these, so the method must never change. */
export function madeId(time: number, author: string, text: string): bigint {
  const key = `${time} ${author.toLowerCase()} ${text}`.normalize();
  let [low, high] = [0x811c9dc5, 0x9e3779b9];
  for (let at = 0; at < key.length; at++) {
    const unit = key.charCodeAt(at);
    // Saving a file again may change its line ends and spaces.
    if (unit <= 0x20 || unit === 0xa0) continue;
    low = Math.imul(low ^ unit, 0x01000193);
    low ^= low >>> 15;
    high = Math.imul(high ^ unit, 0x85ebca6b);
    high ^= high >>> 13;
  }
  // Where times are given only to the minute or the day, many tweets share one, and the unused seconds take more hash.
  const unused = [DAY, MINUTE].find((unit) => time % unit === 0) ?? 1000;
  const second = Math.floor((time - FIRST_TIME) / 1000) + ((high >>> 0) % (unused / 1000));
  return LEAST_MADE + (BigInt(second) << HASH_BITS) + BigInt(low >>> 1);
}

/** Two equal rows of one file are two tweets, so each later one gets an ID of its own. */
export class Copies {
  private readonly seen = new IdSet();
  private readonly counts = new Map<bigint, number>();

  tellApart(ids: BigInt64Array): void {
    for (let row = 0; row < ids.length; row++) {
      const id = ids[row];
      if (id >= 0n || this.seen.add(id)) continue;
      let copy = this.counts.get(id) ?? 0;
      do ids[row] = madeIdOfCopy(id, ++copy);
      while (!this.seen.add(ids[row]));
      this.counts.set(id, copy);
    }
  }
}

function madeIdOfCopy(id: bigint, copy: number): bigint {
  const hash = BigInt.asUintN(Number(HASH_BITS), id + BigInt(copy) * 0x4f1bbcddn);
  return ((id >> HASH_BITS) << HASH_BITS) + hash;
}

/** A made ID that `export` wrote, which is told from any other negative number by the time in it. */
export function madeIdIn(text: string, time: number): bigint | null {
  if (text[0] !== '-' || !/^-\d{18,19}$/.test(text)) return null;
  const id = BigInt(text);
  const held = FIRST_TIME + 1000 * Number((id - LEAST_MADE) >> HASH_BITS);
  return id >= LEAST_MADE && Math.abs(held - time) <= DAY ? id : null;
}
