// A store the size of a day of the archive, grown from a few real minutes.
//
// Plain copies would have a vocabulary that never grows, which flatters an index. So in each copy the rare words, tags
// and names are respelled at random, such that words grow as about the 0.73rd power of the tweets, as they do in the
// real minutes, and most authors have one tweet. Links are new in every copy.
import { batchOf, toPlain } from '../dist/arrow/batch.js';
import { gather } from '../dist/arrow/gather.js';
import { hashOf as mix } from '../dist/arrow/id-set.js';
import { exportTweets } from '../dist/index.js';
import { stagePart } from '../dist/store/part.js';
import { openWritableStore } from '../dist/store/writable-store.js';
import { TWEET_COLUMNS } from '../dist/tweet/columns.js';

const TWEETS_A_FILE = 75_000;
const TWEETS_A_DAY = 5_000_000;
const SNOWFLAKE_EPOCH = 1_288_834_974_657;
const START = Date.UTC(2019, 6, 3);

/** Each is in `NEEDLES` tweets, spread over the store. */
export const RARE = { word: 'zugunruhe', user: 'rare_author', tag: 'raretag' };
const NEEDLES = 5;

const WORD = /(https?:\/\/t\.co\/\w+|[\p{L}\p{M}\p{N}_]+)/u;

const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];
const ENDINGS = LETTERS.flatMap((a) => LETTERS.flatMap((b) => LETTERS.map((c) => a + b + c)));
const endingOf = (hash) => ENDINGS[(hash >>> 0) % ENDINGS.length];
const hashOf = (text) => [...text.toLowerCase()].reduce((state, one) => mix(state, one.codePointAt(0)), 1);

/** Gives a word's spelling in each copy. Spellings are drawn by Zipf's law, so their number grows by the power `growth`. */
function spellingsOf(word, growth) {
  const [hash, stem] = [hashOf(word), [...word].slice(0, Math.max(2, [...word].length - 3)).join('')];
  return (copy) => {
    const rank = Math.floor((((mix(hash, copy) >>> 0) + 1) / 2 ** 32) ** (growth / (growth - 1)));
    return rank === 1 ? word : stem + endingOf(mix(hash, rank % 2 ** 31));
  };
}

function linksOf(url) {
  const hash = hashOf(url);
  const hasPath = url.split('/').length > 3 && url.length > 22;
  return (copy) => (hasPath ? url.slice(0, -6) + endingOf(mix(hash, copy)) + endingOf(mix(copy, hash)) : url);
}

/** The first of each of a store's tweets, if it repeats its minutes, with a function of the copy for each cell that varies. */
async function patternsOf(seed) {
  const [batches, found] = [[], new Map()];
  for await (const batch of exportTweets({ store: seed })) {
    const source = batches.push(toPlain(batch)) - 1;
    for (const [row, tweet] of batch.toArray().entries()) {
      const key = `${tweet.user_id} ${tweet.text}`;
      if (!found.has(key)) found.set(key, { source, row, tweet: tweet.toJSON() });
    }
  }
  const uses = new Map();
  for (const { tweet } of found.values())
    for (const word of tweet.text.toLowerCase().split(WORD)) uses.set(word, (uses.get(word) ?? 0) + 1);
  const wordOf = (word) => (uses.get(word?.toLowerCase()) < 3 ? spellingsOf(word, 0.7) : () => word);
  const listOf = (items, patternOf) => {
    const patterns = [...items].map(patternOf);
    return (copy) => patterns.map((pattern) => pattern(copy));
  };
  const textOf = (text) => {
    const parts = listOf(text?.split(WORD) ?? [], (part, at) =>
      at % 2 === 0 ? () => part : part.includes('/') ? linksOf(part) : wordOf(part),
    );
    return (copy) => text && parts(copy).join('');
  };
  // A post goes on being retweeted for up to seven copies.
  const idOf = (id, lasts) => (copy) => id && id + (BigInt(Math.floor(copy / lasts)) << 41n);
  const patterns = [...found.values()].map(({ source, row, tweet }) => {
    const author = spellingsOf(tweet.user_screen_name, 0.9);
    const cells = {
      text: textOf(tweet.text),
      hashtags: listOf(tweet.hashtags, wordOf),
      mentions: listOf(tweet.mentions, wordOf),
      urls: listOf(tweet.urls, linksOf),
      user_screen_name: author,
      user_id: (copy) => tweet.user_id + BigInt(hashOf(author(copy).slice(-3)) >>> 8),
      retweet_of_screen_name: wordOf(tweet.retweet_of_screen_name),
      retweet_of_id: idOf(tweet.retweet_of_id, 1 + Number((tweet.retweet_of_id ?? 0n) % 7n)),
      quote_of_id: idOf(tweet.quote_of_id, 1),
    };
    return { source, row, cells };
  });
  return { batches, patterns };
}

/** `seed` is a store of real tweets. A store that is already in `folder` keeps its format. */
export async function writeDay(seed, folder, tweets = TWEETS_A_DAY) {
  const { batches, patterns } = await patternsOf(seed);
  const store = openWritableStore({ store: folder });
  for (let first = 0; first < tweets; first += TWEETS_A_FILE) {
    const numbers = Array.from({ length: Math.min(TWEETS_A_FILE, tweets - first) }, (_, row) => first + row);
    const used = numbers.map((at) => patterns[at % patterns.length]);
    const times = numbers.map((at) => START + Math.floor((at * 86_400_000) / TWEETS_A_DAY));
    const cells = {
      id: numbers.map((at, row) => (BigInt(times[row] - SNOWFLAKE_EPOCH) << 22n) + BigInt(mix(at, 1) >>> 10)),
      created_at: times.map((time) => time - (time % 1000)),
    };
    for (const name of Object.keys(patterns[0].cells))
      cells[name] = used.map((pattern, row) =>
        pattern.cells[name](Math.floor(numbers[row] / patterns.length)),
      );
    for (const at of numbers.filter((at) => at % Math.floor(tweets / NEEDLES) === 4321)) {
      cells.text[at - first] += ` ${RARE.word}`;
      cells.hashtags[at - first].push(RARE.tag);
      cells.user_screen_name[at - first] = RARE.user;
    }
    const picks = {
      sources: Uint32Array.from(used, ({ source }) => source),
      rows: Uint32Array.from(used, ({ row }) => row),
    };
    const part = gather(batches, picks);
    const layout = Object.fromEntries(Object.keys(cells).map((name) => [name, TWEET_COLUMNS[name]]));
    Object.assign(part.columns, toPlain(batchOf(layout, cells)).columns);
    store.commit({ add: [stagePart(store.staging, 'tweets', [part], { width: store.columns.length })] });
  }
  store.close();
}
