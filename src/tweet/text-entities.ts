// Hashtags, mentions and URLs in bare text, by Twitter's own rules.
import { createRequire } from 'node:module';
import type { extractEntitiesWithIndices } from 'twitter-text';

type Found = Record<'hashtags' | 'mentions' | 'urls', string[]>;

/** Twitter delivers every link with its scheme, so a word with none of these holds no entity. */
const SIGN = /[#＃@＠]|:\/\//g;

const [LINE_FEED, SPACE] = [0x0a, 0x20];

/** Twitter's limit on a URL. The rules take quadratic time in a word's length. */
const LONGEST_WORD = 4096;

export function entitiesInText(text: string, { quick = true } = {}): Found {
  const found: Found = { hashtags: [], mentions: [], urls: [] };
  const isInWord = (at: number) => text.charCodeAt(at) !== SPACE && text.charCodeAt(at) !== LINE_FEED;
  for (SIGN.lastIndex = 0; SIGN.test(text); ) {
    let start = SIGN.lastIndex - 1;
    let end = start;
    while (start > 0 && isInWord(start - 1)) start--;
    while (end < text.length && isInWord(end)) end++;
    SIGN.lastIndex = end;
    const word = text.slice(start, end);
    if (word.length > LONGEST_WORD || (quick && addUsual(word, found))) continue;
    // A shortened retweet ends in an ellipsis, often in the middle of a tag, a name or a link.
    const isCut = end === text.length && text.startsWith('RT @') && word.endsWith('…');
    addAny(word, isCut ? word.length - 1 : Infinity, found);
  }
  return found;
}

// Nine words in ten that hold an entity hold just one, with at most some punctuation around it. These patterns take
// a fiftieth of the time that the full rules do.
const MENTION = /^[.("“]?@(\w{1,20})(?:['’]s)?[:,.!?)"”]*$/;
const ASCII_TAG = /^[("]?#([\d_]*[A-Za-z]\w*)[:,.!?)"]*$/;
const TAG = /^[#＃]([\d_]*\p{L}[\p{L}\p{M}\d_]*)[:,.!?)"]*$/u;
const LINK = /^(?:[^#＃@＠./]*[^\w$#＃@＠./\ufeff\ufffe\uffff])?(https?:\/\/t\.co\/[A-Za-z0-9]{1,40})$/;

/** False if the word needs the full rules. */
function addUsual(word: string, { hashtags, mentions, urls }: Found): boolean {
  const first = word[0];
  const add = (list: string[], match: RegExpExecArray | null) => match !== null && list.push(match[1]) > 0;
  return (
    (first !== '#' && first !== 'h' && add(mentions, MENTION.exec(word))) ||
    (first !== 'h' && add(hashtags, ASCII_TAG.exec(word) ?? TAG.exec(word))) ||
    add(urls, LINK.exec(word))
  );
}

let extract: typeof extractEntitiesWithIndices | undefined;

function addAny(word: string, cut: number, found: Found): void {
  // Many inputs never need it. The build takes this one function out of twitter-text.
  extract ??= createRequire(import.meta.url)('../bundle/twitter-text.cjs');
  for (const entity of extract?.(word) ?? []) {
    if (entity.indices[1] >= cut) continue;
    if ('hashtag' in entity) found.hashtags.push(entity.hashtag);
    else if ('screenName' in entity) found.mentions.push(entity.screenName);
    else if ('url' in entity && /^https?:/i.test(entity.url)) found.urls.push(entity.url);
  }
}

export function retweetInText(text: string): { name: string; isCut: boolean } | undefined {
  if (text[0] !== 'R') return undefined;
  const name = /^RT @(\w+):/.exec(text)?.[1];
  return name === undefined ? undefined : { name, isCut: text.endsWith('…') };
}

const ESCAPED: Record<string, string> = { '&amp;': '&', '&lt;': '<', '&gt;': '>' };

/** The rules apply to what the user wrote, not to Twitter's escaping of it. */
export function decodeHtml(text: string): string {
  return !text.includes('&') ? text : text.replace(/&(?:amp|lt|gt);/g, (entity) => ESCAPED[entity]);
}
