// The same posts as each source of tweets would have written them, and the rows that they should become.
import { Readable } from 'node:stream';
import { EJSON, Long, ObjectId } from 'bson';
import { fromPlain } from '../../dist/arrow/batch.js';
import { listSources } from '../../dist/input/sources.js';
import { FindingsLog } from '../../dist/read/findings.js';
import { readPieces } from '../../dist/read/pieces.js';
import { deleteSchema, tweetSchema } from '../../dist/tweet/schema.js';
import { tableSettingsOf } from '../../dist/tweet/table/options.js';
import { Workers } from '../../dist/workers/pool.js';

// `readTweets` would start a thread for each of hundreds of small inputs. An idle one ends with the process.
const workers = new Workers(1);

const cellOf = (value) => (typeof value === 'bigint' ? String(value) : (value?.toJSON?.() ?? value));

/** Plain objects, with IDs as text. */
export function rowsOf(batch) {
  const columns = batch.schema.names.map((name) => [name, [...batch.getChild(name)].map(cellOf)]);
  const rowAt = (row) => Object.fromEntries(columns.map(([name, cells]) => [name, cells[row]]));
  return Array.from({ length: batch.numRows }, (_, row) => rowAt(row));
}

/** Reads a path, or an array of chunks as standard input. */
export async function read(input, more = {}) {
  const found = { tweets: [], deletes: [], damage: [], warnings: [] };
  const isPath = typeof input === 'string';
  const options = {
    ...more,
    workers,
    stdin: isPath ? undefined : Readable.from(input),
    onDamage: ({ line, cause }) => found.damage.push(line ? `${line}: ${cause}` : cause),
    onWarning: (warning) => found.warnings.push(warning),
  };
  for await (const piece of readPieces(listSources([isPath ? input : '-'], options), options)) {
    if (piece.type !== 'piece') continue;
    found.tweets.push(...rowsOf(fromPlain(tweetSchema, piece.tweets)));
    found.deletes.push(...rowsOf(fromPlain(deleteSchema, piece.deletes)));
  }
  return found;
}

/** Reads named inputs as a command does: with the findings, and failing if none can be read. */
export async function readNamed(paths, more = {}) {
  const log = new FindingsLog(paths);
  const reads = [];
  for (const path of paths) reads.push(await read(path, { ...more, log }));
  const [tweets, damage, warnings] = ['tweets', 'damage', 'warnings'].map((name) =>
    reads.flatMap((found) => found[name]),
  );
  const listeners = { onWarning: (text) => warnings.push(text), onDamage: ({ cause }) => damage.push(cause) };
  return { tweets, damage, warnings, ...log.finish(listeners, tableSettingsOf(more).map) };
}

export const ndjson = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

const NUBE = {
  id: '9007199254740993',
  handle: 'Nube',
  name: 'Nube ☁',
  followers: 12,
  location: 'Porto',
  verified: true,
};
const SOL = { id: '8', handle: 'sol_8', name: 'Sol & Mar', followers: 0, verified: false };

/** `words` are joined by spaces. A post is shortened after its third. */
function post(serial, user, words, more = {}) {
  const at = Date.UTC(2019, 7, 1, 6, 20 * serial, 7);
  const id = String((BigInt(at - 1288834974657) << 22n) + 1n);
  return { id, at, user, words, lang: 'en', retweets: serial, likes: 2, ...more };
}

const plain = post(0, NUBE, ['#Rain', '<3&', '#rain'], {
  country: 'PT',
  place: 'Sintra',
  point: [-9.25, 38.5],
});
const long = post(1, SOL, ['#Zähler', '"é\\🌧\n&lt;', 'and', '@Nube', '#雨', 'https://example.com/a?b=1'], {
  media: ['photo', 'video'],
});
const quote = post(2, NUBE, ['so', '#true'], { quoted: long, lang: 'pt' });
export const POSTS = [
  plain,
  long,
  quote,
  post(3, NUBE, [], { original: long }),
  post(4, SOL, [], { original: quote }),
  post(5, SOL, ['@Nube', 'no'], { parent: plain, editOf: '77' }),
];

const marked = (words, sign) => words.filter((word) => word[0] === sign).map((word) => word.slice(1));
const links = (words) => words.filter((word) => word.startsWith('https:'));
const wordsOf = ({ original, words }) =>
  original ? ['RT', `@${original.user.handle}:`, ...original.words] : words;
const isLong = (post) => (post.original ?? post).words.length > 3;
const shortWords = (post) => (isLong(post) ? [...wordsOf(post).slice(0, 3), '…'] : wordsOf(post));
const escaped = (words) => words.join(' ').replaceAll('&', '&amp;').replaceAll('<', '&lt;');
const iso = (post) => new Date(post.at).toISOString();

export function rowOf(post) {
  const { user, original, parent } = post;
  const { words, quoted, media = [] } = original ?? post;
  return {
    id: post.id,
    user_id: user.id,
    created_at: post.at,
    lang: post.lang,
    text: wordsOf(post).join(' '),
    hashtags: marked(words, '#'),
    top_level_hashtags: marked(shortWords(post), '#'),
    mentions: marked(words, '@'),
    urls: links(words),
    user_screen_name: user.handle,
    user_name: user.name,
    user_followers: user.followers,
    reply_to_id: parent?.id ?? null,
    reply_to_user_id: parent?.user.id ?? null,
    retweet_of_id: original?.id ?? null,
    retweet_of_user_id: original?.user.id ?? null,
    retweet_of_screen_name: original?.user.handle ?? null,
    quote_of_id: quoted?.id ?? null,
    quote_of_user_id: quoted?.user.id ?? null,
    quote_of_screen_name: quoted?.user.handle ?? null,
    quote_of_text: quoted?.words.join(' ') ?? null,
    retweet_count: post.retweets,
    like_count: post.likes,
    source: 'Kite',
    country: post.country ?? null,
    longitude: post.point?.[0] ?? null,
    latitude: post.point?.[1] ?? null,
    reply_to_screen_name: parent?.user.handle ?? null,
    conversation_id: null,
    user_location: user.location ?? null,
    user_verified: user.verified,
    place: post.place ?? null,
    media,
    original_retweet_count: original?.retweets ?? null,
    original_like_count: original?.likes ?? null,
    edit_of_id: post.editOf ?? null,
    truncated: false,
  };
}

const v1Entities = (words) => ({
  hashtags: marked(words, '#').map((text) => ({ text, indices: [0, 1] })),
  user_mentions: marked(words, '@').map((name) => ({ screen_name: name.replace(':', '') })),
  urls: links(words).map((link) => ({ url: 'https://t.co/x', expanded_url: link })),
});

const mediaOf = ({ media }) => media && { media: media.map((type) => ({ type })) };

export function v1(post, isRest = false) {
  const { user, original, quoted, parent, point, country } = post;
  const [weekday, day, month, year, clock] = new Date(post.at).toUTCString().split(/,? /);
  const whole = {
    full_text: escaped(post.words),
    entities: v1Entities(post.words),
    extended_entities: mediaOf(post),
  };
  const short = {
    [isRest ? 'full_text' : 'text']: escaped(shortWords(post)),
    entities: v1Entities(shortWords(post)),
  };
  return {
    created_at: `${weekday} ${month} ${day} ${clock} +0000 ${year}`,
    id: Number(post.id),
    id_str: post.id,
    ...short,
    ...(isLong(post) && !original && (isRest ? whole : { extended_tweet: whole })),
    source: '<a href="https://example.com" rel="nofollow">Kite</a>',
    in_reply_to_status_id_str: parent?.id ?? null,
    in_reply_to_user_id_str: parent?.user.id ?? null,
    user: {
      id_str: user.id,
      screen_name: user.handle,
      name: user.name,
      followers_count: user.followers,
      location: user.location,
      verified: user.verified,
    },
    in_reply_to_screen_name: parent?.user.handle ?? null,
    edit_history: { initial_tweet_id: post.editOf ?? post.id },
    coordinates: point ? { type: 'Point', coordinates: point } : null,
    place: country ? { country_code: country, full_name: post.place } : null,
    retweeted_status: original && v1(original, isRest),
    quoted_status: quoted && v1(quoted, isRest),
    retweet_count: post.retweets,
    favorite_count: post.likes,
    lang: post.lang,
  };
}

const v2User = ({ id, handle, name, followers, location, verified }) => ({
  id,
  location,
  verified,
  username: handle,
  name,
  public_metrics: { followers_count: followers },
});

const v2Text = (words) => ({
  text: escaped(words),
  entities: {
    hashtags: marked(words, '#').map((tag) => ({ tag })),
    mentions: marked(words, '@').map((name) => ({ username: name.replace(':', '') })),
    urls: links(words).map((link) => ({ url: 'https://t.co/x', expanded_url: link })),
  },
});

function v2(post, isFlat = false) {
  const { user, country, point } = post;
  const references = Object.entries({
    retweeted: post.original,
    quoted: post.quoted,
    replied_to: post.parent,
  })
    .filter(([, other]) => other)
    .map(([type, other]) => ({ type, id: other.id, ...(isFlat && v2(other, true)) }));
  return {
    id: post.id,
    created_at: iso(post),
    author_id: user.id,
    author: isFlat ? v2User(user) : undefined,
    ...v2Text(shortWords(post)),
    note_tweet: isLong(post) && !post.original ? v2Text(post.words) : undefined,
    referenced_tweets: references.length > 0 ? references : undefined,
    in_reply_to_user_id: post.parent?.user.id,
    in_reply_to_user: isFlat ? post.parent && v2User(post.parent.user) : undefined,
    conversation_id: (post.parent ?? post).id,
    edit_history_tweet_ids: post.editOf ? [post.editOf, post.id] : [post.id],
    attachments: post.media && { media_keys: ['3_1', '7_2'] },
    public_metrics: { retweet_count: post.retweets, like_count: post.likes },
    geo: country && {
      place_id: country,
      coordinates: { coordinates: point },
      ...(isFlat && { country_code: country, full_name: post.place }),
    },
    source: 'Kite',
    lang: post.lang,
  };
}

const family = (post) => [post, ...[post.original, post.quoted, post.parent].filter(Boolean).flatMap(family)];

const includes = (posts) => ({
  tweets: posts.flatMap(family).map((other) => v2(other)),
  users: posts.flatMap(family).map(({ user }) => v2User(user)),
  places: [{ id: 'PT', country_code: 'PT', full_name: 'Sintra' }],
});

function gnip(post) {
  const { user, original, quoted, parent, point, country } = post;
  const bodyOf = (words) => ({ body: escaped(words), twitter_entities: v1Entities(words) });
  return {
    id: `tag:search.twitter.com,2005:${post.id}`,
    verb: original ? 'share' : 'post',
    postedTime: iso(post),
    ...bodyOf(shortWords(post)),
    long_object:
      isLong(post) && !original
        ? { ...bodyOf(post.words), twitter_extended_entities: mediaOf(post) }
        : undefined,
    edit_history: { initial_tweet_id: post.editOf ?? post.id },
    actor: {
      id: `id:twitter.com:${user.id}`,
      preferredUsername: user.handle,
      displayName: user.name,
      followersCount: user.followers,
      location: user.location && { displayName: user.location },
      verified: user.verified,
    },
    object: original ? gnip(original) : { id: `object:search.twitter.com,2005:${post.id}` },
    twitter_quoted_status: quoted && gnip(quoted),
    inReplyTo: parent && { link: `http://twitter.com/${parent.user.handle}/statuses/${parent.id}` },
    generator: { displayName: 'Kite' },
    geo: point && { coordinates: point.toReversed() },
    location: country && { twitter_country_code: country, displayName: post.place },
    retweetCount: post.retweets,
    favoritesCount: post.likes,
    twitter_lang: post.lang,
  };
}

function mongo(post, relaxed) {
  const { id_str, ...rest } = JSON.parse(JSON.stringify(v1(post)));
  const id = relaxed ? { id_str } : { id: Long.fromString(id_str) };
  const document = { _id: new ObjectId('0'.repeat(24)), ...rest, ...id, created_at: new Date(post.at) };
  return EJSON.serialize(document, { relaxed });
}

const wholeAtTop = (row, post) => (post.original ? row : { ...row, top_level_hashtags: row.hashtags });

const inConversation = (row, post) => ({ ...row, conversation_id: (post.parent ?? post).id });

/** How each dialect writes posts as records, and how its rows differ from `rowOf`. */
export const DIALECTS = {
  'v1.1 stream': [(posts) => posts.map((post) => v1(post))],
  'v1.1 REST': [(posts) => posts.map((post) => v1(post, true)), wholeAtTop],
  'v1.1 search': [
    (posts) => [{ statuses: posts.map((post) => v1(post, true)), search_metadata: {} }],
    wholeAtTop,
  ],
  'v2 stream': [
    (posts) => posts.map((post) => ({ data: v2(post), includes: includes([post]) })),
    inConversation,
  ],
  'twarc2 pages': [
    (posts) => [{ data: posts.map((post) => v2(post)), includes: includes(posts), meta: {} }],
    inConversation,
  ],
  'twarc2 flattened': [(posts) => posts.map((post) => v2(post, true)), inConversation],
  Gnip: [(posts) => posts.map(gnip), (row) => ({ ...row, reply_to_user_id: null })],
  'mongoexport, canonical': [(posts) => posts.map((post) => mongo(post, false))],
  'mongoexport, relaxed': [(posts) => posts.map((post) => mongo(post, true))],
  'v1.1 with no entities': [
    (posts) =>
      posts.map((post) =>
        JSON.parse(JSON.stringify(v1(post), (key, value) => (key === 'entities' ? undefined : value))),
      ),
    (row) => ({ ...row, media: row.media.length > 0 ? row.media : null }),
  ],
};
