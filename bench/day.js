// A store the size of a day of the archive, grown from a few real minutes.
//
// Plain copies would have a vocabulary that never grows, which flatters an index. So in each copy a share of the rare
// words, tags and names is respelled, and every link and retweeted post is new. The shares make words grow as the
// number of tweets to the power 0.73, which is what the real minutes show, and leave most authors with one tweet.
import { batchOf, toPlain } from '../dist/arrow/batch.js';
import { exportTweets } from '../dist/index.js';
import { stagePart } from '../dist/store/part.js';
import { openWritableStore } from '../dist/store/writable-store.js';
import { TWEET_COLUMNS } from '../dist/tweet/columns.js';

const TWEETS_A_FILE = 75_000;
const TWEETS_A_DAY = 5_000_000;
const SNOWFLAKE_EPOCH = 1_288_834_974_657;
const START = Date.UTC(2019, 6, 3);

/** Each is in `NEEDLES` tweets, spread over the first day, however large the store. */
export const RARE = { word: 'zugunruhe', user: 'rare_author', tag: 'raretag' };
const NEEDLES = 5;

const WORD = /(https?:\/\/t\.co\/\w+|[\p{L}\p{M}\p{N}_]+)/u;

function hashOf(text, seed = 0) {
  let state = 0x811c9dc5 ^ Math.imul(seed, 0x9e3779b1);
  for (let at = 0; at < text.length; at++) state = Math.imul(state ^ text.charCodeAt(at), 0x01000193);
  return (Math.imul(state ^ (state >>> 15), 0x85ebca6b) ^ (state >>> 13)) >>> 0;
}

/** Gives a function that respells a rare word for a copy, by replacing its last letters. */
function respeller(words, { growth, rarerThan }) {
  const uses = new Map();
  for (const word of words) uses.set(word.toLowerCase(), (uses.get(word.toLowerCase()) ?? 0) + 1);
  const known = new Map();
  return (word, copy) => {
    if (!known.has(word))
      known.set(word, uses.get(word.toLowerCase()) < rarerThan ? hashOf(word.toLowerCase()) : 0);
    if (!known.get(word) || copy === 0) return word;
    // A word takes one of `copy ** growth` spellings, so the vocabulary grows by that power.
    const lot = hashOf('', known.get(word) ^ Math.imul(copy, 0x7feb352d)) / 2 ** 32;
    const spelling = Math.floor(lot * copy ** growth);
    if (spelling === 0) return word;
    const ending = hashOf('x', known.get(word) + spelling)
      .toString(36)
      .replace(/\d/g, (digit) => 'aeiouaeiou'[digit]);
    return word.slice(0, Math.max(2, word.length - 3)) + ending.slice(-3);
  };
}

/** `seed` is a store of real tweets, of which only the first of any repeated minutes is used. */
export async function writeDays(seed, folder, tweets) {
  const real = new Map();
  for await (const batch of exportTweets({ store: seed })) {
    for (const row of batch) {
      const key = `${row.user_id} ${row.text}`;
      const cells = Object.entries(row.toJSON()).map(([name, cell]) => [name, cell?.toArray?.() ?? cell]);
      if (!real.has(key)) real.set(key, { ...Object.fromEntries(cells), parts: row.text.split(WORD) });
    }
  }
  const rows = [...real.values()];
  const word = respeller(
    rows.flatMap(({ parts }) => parts),
    { growth: 0.75, rarerThan: 3 },
  );
  const name = respeller(
    rows.map((row) => row.user_screen_name),
    { growth: 0.95, rarerThan: Infinity },
  );
  const tail = (text, copy) => text.slice(0, -6) + hashOf(text, copy).toString(36).padStart(6, '0').slice(-6);
  const moved = (id, copy) => id && id + (BigInt(copy * 500_000) << 22n);

  function tweetAt(at) {
    const [row, copy] = [rows[at % rows.length], Math.floor(at / rows.length)];
    const time = START + Math.floor((at * 86_400_000) / TWEETS_A_DAY);
    const isNeedle = at < TWEETS_A_DAY && at % Math.floor(Math.min(tweets, TWEETS_A_DAY) / NEEDLES) === 4321;
    const author = name(row.user_screen_name, copy);
    const spelled = (list) => list?.map((one) => word(one, copy)) ?? null;
    const parts = row.parts.map((part, at) =>
      at % 2 === 0 ? part : part.includes('/') ? tail(part, copy) : word(part, copy),
    );
    return {
      ...row,
      id: (BigInt(time - SNOWFLAKE_EPOCH) << 22n) + BigInt(hashOf('', at) % 2 ** 22),
      created_at: time - (time % 1000),
      text: parts.join('') + (isNeedle ? ` ${RARE.word}` : ''),
      hashtags: isNeedle ? [RARE.tag] : spelled(row.hashtags),
      top_level_hashtags: spelled(row.top_level_hashtags),
      mentions: spelled(row.mentions),
      urls: row.urls.map((url) => (url.split('/').length > 3 && url.length > 24 ? tail(url, copy) : url)),
      user_id: row.user_id + BigInt(hashOf(author) >>> 8),
      user_screen_name: isNeedle ? RARE.user : author,
      retweet_of_screen_name: row.retweet_of_screen_name && word(row.retweet_of_screen_name, copy),
      // A post goes on being retweeted for a few copies.
      retweet_of_id: moved(
        row.retweet_of_id,
        row.retweet_of_id ? Math.floor(copy / (1 + Number(row.retweet_of_id % 7n))) : 0,
      ),
      quote_of_id: moved(row.quote_of_id, copy),
      quote_of_text:
        row.quote_of_text
          ?.split(WORD)
          .map((part) => word(part, copy))
          .join('') ?? null,
    };
  }

  const store = openWritableStore({ store: folder });
  for (let first = 0; first < tweets; first += TWEETS_A_FILE) {
    const part = Array.from({ length: Math.min(TWEETS_A_FILE, tweets - first) }, (_, row) =>
      tweetAt(first + row),
    );
    const columns = Object.keys(TWEET_COLUMNS).map((name) => [name, part.map((tweet) => tweet[name])]);
    store.commit({
      add: [stagePart(store.staging, 'tweets', toPlain(batchOf(TWEET_COLUMNS, Object.fromEntries(columns))))],
    });
  }
  store.close();
}
