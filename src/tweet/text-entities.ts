// Hashtags, mentions and URLs in bare text, by Twitter's own rules.
import { createRequire } from 'node:module';
import type { extractEntitiesWithIndices } from 'twitter-text';

/** Twitter delivers every link with its scheme, so a word with none of these holds no entity. */
const SIGN = /[#＃@＠]|:\/\//;

/** Twitter's limit on a URL. The rules take quadratic time in a word's length. */
const LONGEST_WORD = 4096;

/** A shortened tweet ends in an ellipsis, often in the middle of a tag, a name or a link. */
const CUT_RETWEET = /^RT @.*…$/s;

let extract: typeof extractEntitiesWithIndices | undefined;

export function entitiesInText(text: string): Record<'hashtags' | 'mentions' | 'urls', string[]> {
  const found = { hashtags: [] as string[], mentions: [] as string[], urls: [] as string[] };
  if (!SIGN.test(text)) return found;
  // It takes a tenth of a second to load, and few inputs need it.
  extract ??= createRequire(import.meta.url)('twitter-text/dist/extractEntitiesWithIndices.js');

  const words = text.split(/[ \n]/);
  for (const [at, word] of words.entries()) {
    if (word.length > LONGEST_WORD || !SIGN.test(word)) continue;
    const cut = at === words.length - 1 && CUT_RETWEET.test(text) ? word.length - 1 : Infinity;
    for (const entity of extract?.(word) ?? []) {
      if (entity.indices[1] >= cut) continue;
      if ('hashtag' in entity) found.hashtags.push(entity.hashtag);
      else if ('screenName' in entity) found.mentions.push(entity.screenName);
      else if ('url' in entity && /^https?:/i.test(entity.url)) found.urls.push(entity.url);
    }
  }
  return found;
}

export function retweetInText(text: string): { name: string; isCut: boolean } | undefined {
  const name = /^RT @(\w+):/.exec(text)?.[1];
  return name === undefined ? undefined : { name, isCut: text.endsWith('…') };
}

const ESCAPED: Record<string, string> = { '&amp;': '&', '&lt;': '<', '&gt;': '>' };

/** The rules apply to what the user wrote, not to Twitter's escaping of it. */
export function decodeHtml(text: string): string {
  return text.replace(/&(?:amp|lt|gt);/g, (entity) => ESCAPED[entity]);
}
