// Lists of tweet IDs, users and terms, as people save them: with a heading, bullets, an `@` or a whole URL, or as one
// column of a table. An entry that cannot be understood is an error, since leaving it out would change the result.
import type { Span } from '../arrow/span.js';
import { OldnewsError } from '../errors.js';
import type { Flaw } from '../input/gap.js';
import { READ_AS_1252 } from '../input/text/encodings.js';
import { IdList } from './id-list.js';
import { visitList } from './list-cells.js';

/** What a column of tweet IDs is called, the most telling first. */
export const ID_NAMES = [/^id[ _-]?str$/i, /^tweet[ _-]?id$/i, /^(status|post)[ _-]?id$/i, /^id$/i];

const MORE_ID_NAMES = [
  /^((tweet|status|post)[ _-]?)?ids$/i,
  /^((tweet|status|post)[ _-]?(url|link)s?|permalinks?)$/i,
];
const SCREEN_NAMES =
  /^((user|author|from|twitter)[ ._-]?)?(screen[ _-]?name|user[ _-]?name|handle)s?$|^from[ _]user$/i;
const USER_NAMES = [
  /^(user|author|account)[ ._-]?id(s|[ _-]?str)?$/i,
  SCREEN_NAMES,
  /^(twitter[ _-]?)?(user|author|account)s?:?$/i,
];
const TERM_NAMES = [/^(search[ _-]?)?((key)?[ _-]?words?|terms?|phrases?|hashtags?|quer(y|ies)):?$/i];

const BULLET = /^([-*+]\s+|[•·–—]\s*|\d{1,6}[.)]\s+)/;
const COMMENT = /^(#+|\/\/)(\s|$)/;
const SITE = String.raw`^<?(?:https?://)?(?:\w+\.)?(?:twitter|x)\.com/(?:#!/)?`;
const STATUS_URL = new RegExp(String.raw`${SITE}(?:\w+/)+status(?:es)?/(\d+)`, 'i');
const USER_ID_URL = new RegExp(String.raw`${SITE}(?:i/user/|intent/\w+\?user_id=)(\d+)`, 'i');
const PROFILE_URL = new RegExp(String.raw`${SITE}(?:intent/\w+\?screen_name=|(?!i/)@?)(\w+)`, 'i');

/** People and programs put `'`, `x`, `ID:` or `="…"` round an ID to keep a spreadsheet from rounding it. */
const GUARDED_ID = /^(?:['x]|id[:_]\s*|=?")?(\d{1,19})(\.0+)?["']?(?:$|[\s,;])/i;
const FLOAT = /^\d(?:[.,]\d+)?e\+?\d\d$/i;

/** In the order written, with any repeats. */
export async function readIdList(path: string): Promise<BigInt64Array> {
  const ids = new IdList();
  const isEntry = (text: string) => (idIn(text)?.length ?? 0) >= 8 || FLOAT.test(text);
  const takeBare = (text: Uint8Array) => ids.addLines(text);
  await visitList(path, { names: [...ID_NAMES, ...MORE_ID_NAMES], isEntry, takeBare }, (cell) => {
    if (ids.add(cell.bytes, cell.start, cell.end)) return undefined;
    const text = entryOf(cell);
    // Words above the first entry are a title.
    if (!text || (ids.length === 0 && !/\d{5}/.test(text) && !FLOAT.test(text) && !idIn(text)))
      return undefined;
    if (isRounded(text)) return rounded(text);
    const words = /^\d{8,}(\s+\d{8,}){2,}$/.test(text) ? text.split(/\s+/) : [idIn(text) ?? text];
    const isId = (word: string) => ids.add(Buffer.from(word), 0, Buffer.byteLength(word));
    return words.every(isId)
      ? undefined
      : notA('tweet ID', text, 'Put one ID or link on each line, or call the column of IDs "id".');
  });
  if (ids.length === 0) refuseEmpty(path, 'tweet IDs');
  if (ids.areRounded) {
    const { remedy } = rounded('');
    throw new OldnewsError(
      `${path}: every long ID ends in 000, so a spreadsheet has rounded them. ${remedy}`,
    );
  }
  return ids.finish();
}

function idIn(text: string): string | undefined {
  return (STATUS_URL.exec(text) ?? GUARDED_ID.exec(text))?.[1];
}

/** Each is a screen name or a user ID, as `--user` takes them: a name that is all digits keeps its `@`. */
export async function readUserList(path: string): Promise<string[]> {
  const users: string[] = [];
  const isEntry = (text: string) => /^(@?[a-z_]\w*|@\w+|\d{6,})$/i.test(text) || PROFILE_URL.test(text);
  await visitList(path, { names: USER_NAMES, isEntry }, (cell, heading = '') => {
    const text = entryOf(cell);
    if (!text) return undefined;
    if (isRounded(text)) return rounded(text);
    const id =
      (USER_ID_URL.exec(text) ?? /^'?(\d+)(?:\.0+)?$/.exec(text))?.[1] ?? (/id/i.test(heading) && idIn(text));
    const names = namesIn(text);
    if (id && !SCREEN_NAMES.test(heading)) users.push(id);
    else if (names) for (const name of names) users.push(/^\d+$/.test(name) ? `@${name}` : name);
    else if (users.length > 0)
      return notA('screen name or user ID', text, 'Put one on each line, or call their column "username".');
    return undefined;
  });
  if (users.length === 0) refuseEmpty(path, 'users');
  return users;
}

/** What follows a name that has its `@`, or a link, is a note. */
function namesIn(text: string): string[] | undefined {
  const name = (PROFILE_URL.exec(text) ?? /^'?@?(\w+)[,;]?$/.exec(text))?.[1];
  if (name) return [name];
  return text.match(/(?<=(?:^|[\s(,;])@)\w+(?=$|[\s),;:])/g) ?? undefined;
}

/** Words and phrases. A `#` or an `@` is part of a term. */
export async function readTermList(path: string, onWarning?: (warning: string) => void): Promise<string[]> {
  const terms: string[] = [];
  const kind = {
    names: TERM_NAMES,
    isEntry: (text: string) => /[^\d\s.,]/.test(text),
    mayHoldCommas: true,
    onLegacy: () => onWarning?.(`${path}: ${READ_AS_1252}`),
  };
  await visitList(path, kind, (cell, heading) => {
    if (heading && terms.length === 0 && /^(word|term|phrase|query)s?$/.test(heading))
      onWarning?.(
        `${path}: "${heading}" is taken as a heading. If it is a term, move it from the first line.`,
      );
    const text = entryOf(cell).replace(/(?<=[\p{L}\p{N}"'])[,;]$/u, '');
    if (text) terms.push(/^"([^"]+)"$|^“([^”]+)”$/.test(text) ? text.slice(1, -1) : text);
    return undefined;
  });
  if (terms.length === 0) refuseEmpty(path, 'terms');
  return terms;
}

/** Empty for a comment. */
function entryOf({ bytes, start, end }: Span): string {
  const text = (bytes as Buffer).toString('utf8', start, end).trim();
  return COMMENT.test(text) ? '' : text.replace(BULLET, '');
}

function isRounded(text: string): boolean {
  return FLOAT.test(text) || (/^\d+\.0+$/.test(text) && Number(text) > Number.MAX_SAFE_INTEGER);
}

export function rounded(text: string): Flaw {
  return {
    cause: `${text} is a number that a spreadsheet has rounded`,
    remedy: 'Go back to the original file, and import that column as text.',
  };
}

function notA(what: string, text: string, remedy: string): Flaw {
  return { cause: `${JSON.stringify(text.slice(0, 60))} is not a ${what}`, remedy };
}

function refuseEmpty(path: string, what: string): never {
  throw new OldnewsError(`${path}: no ${what} were found in it. Check that it is the right list.`);
}
