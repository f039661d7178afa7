// What to say of a hashtag that is rare or unseen: the word that may have been meant, and tags that are near it.
import { copyOf, spanOf } from '../arrow/span.js';
import { allOf, inWindow } from '../query/condition.js';
import { inLanguages } from '../query/operators.js';
import { tweetFiles } from '../store/files.js';
import type { Counts, Selection } from '../store/index/counts.js';
import { scan } from '../store/scan.js';
import { tokensOf } from '../tweet/tokens.js';
import { editDistance, plural } from '../words.js';
import type { Inquiry } from './common.js';

const MOST_SUGGESTIONS = 3;
const MOST_COMPARED = 50;

/** A word is worth naming if it is in this many tweets, and in this many for each use of the tag. */
const COMMON = { tweets: 5, times: 5 };
/** About as many as can be read in the time that starting the command takes. */
const SAMPLED_ROWS = 100_000;

/** Undefined if there is nothing to say. `uses` are the tag's in the selection. */
export async function hintForTag(inquiry: Inquiry, key: string, uses: number, selection: Selection) {
  const { tweets, isExact } = await tweetsWithWord(inquiry, key, selection);
  const isCommon = tweets >= Math.max(COMMON.tweets, COMMON.times * uses);
  const count = `${isExact ? '' : 'about '}${plural(tweets, 'tweet')}`;
  const word = isCommon ? ` The word is in ${count}: to follow it, use "oldnews series --query ${key}".` : '';
  if (uses > 0) return isCommon ? `#${key} has only ${plural(uses, 'use')}.${word}` : undefined;

  const collected = inquiry.collected as Selection;
  const isWhole = selection.since <= collected.since && selection.until >= collected.until;
  // Other months may not be indexed, and a hint is no reason to index them.
  const window = { since: selection.since, until: selection.until };
  const near = await inquiry.index.ask([{ kind: 'hashtag' }], window, ([counts]) =>
    counts.total(spanOf(Buffer.from(key)), collected) > 0 ? undefined : nearTags(counts, key, collected),
  );
  if (!near) return isCommon ? `#${key} has no uses in those languages or hours.${word}` : undefined;
  const choices = [near.slice(0, -1).join(', '), near.at(-1)].filter(Boolean).join(' or ');
  const fact = isWhole ? 'was never seen in this store' : 'has no uses in that window';
  return `#${key} ${fact}.${word}${choices && ` Did you mean ${choices}?`}`;
}

/** Reads a few evenly spaced files, and scales their count up to the rest. */
async function tweetsWithWord({ store }: Inquiry, key: string, selection: Selection) {
  const files = tweetFiles(store.catalog, selection);
  const rowsIn = (some: typeof files) => some.reduce((sum, { rows }) => sum + rows, 0);
  const step = Math.min(Math.ceil(rowsIn(files) / SAMPLED_ROWS), files.length);
  const sampled = files.filter((_, at) => at % step === step >> 1);
  const phrases = [tokensOf(key)].filter((tokens) => tokens.length > 0);
  const languages = selection.lang && inLanguages(selection.lang);
  const where = allOf({ type: 'phrases', column: 'text', phrases }, inWindow(selection), languages);
  let found = 0;
  for await (const { length } of scan(store, { where, columns: [], files: sampled })) found += length;
  const isExact = sampled.length === files.length;
  // A stray tweet or two in a sample says nothing of the whole.
  const estimate =
    found < COMMON.tweets ? 0 : Number(((found * rowsIn(files)) / rowsIn(sampled)).toPrecision(2));
  return { tweets: isExact ? found : estimate, isExact };
}

/** Tags that hold what was typed come first, and then those a slip or two away. Among equals, the most used. */
function nearTags(counts: Counts, key: string, everything: Selection): string[] {
  const known = new Set<string>();
  counts.forEachKnownTerm((term) => known.add(copyOf(term).toString()));
  const typed = lettersOf(key);
  const slips = typed.length <= 5 ? 1 : 2;
  const distanceOf = (tag: string) => {
    const letters = lettersOf(tag);
    if (typed.length > 2 && letters.join('').includes(typed.join('')))
      return letters.length === typed.length ? -1 : 0;
    return Math.abs(letters.length - typed.length) > slips ? Infinity : editDistance(typed, letters);
  };
  return [...known]
    .map((tag) => ({ tag, distance: distanceOf(tag) }))
    .filter(({ distance }) => distance <= slips && distance < typed.length)
    .sort((a, b) => a.distance - b.distance || a.tag.length - b.tag.length)
    .slice(0, MOST_COMPARED)
    .map((near) => ({ ...near, uses: counts.total(spanOf(Buffer.from(near.tag)), everything) }))
    .filter(({ uses }) => uses > 0)
    .sort((a, b) => a.distance - b.distance || b.uses - a.uses)
    .slice(0, MOST_SUGGESTIONS)
    .map(({ tag }) => `#${tag}`);
}

/** Without accents, which are the commonest thing to leave out. */
function lettersOf(tag: string): string[] {
  return [...tag.normalize('NFD').replace(/[\u0300-\u036f]/g, '')];
}
