// The one table of column names. It serves CSV, spreadsheets, Parquet and JSON of any shape that is not the API's own.
//
// A dot in a name stands for nesting, which a flat file spells out in its header: `user.id` is found in a column
// of that name, or inside a column `user` that holds an object. Case and punctuation do not count, so it is also
// `user_id`, `userId` and `User ID`. Otherwise a name must match whole: `user_created` is no `created`.
import type { TweetColumn } from '../columns.js';

/** What a row may hold besides the store's own columns. */
type Helper =
  | 'permalink'
  | 'time_of_day'
  | 'tweet_type'
  | 'is_retweet'
  | 'retweet_of_text'
  | 'referenced_id'
  | 'referenced_user_id'
  | 'referenced_screen_name'
  | 'lon_lat'
  | 'lat_lon'
  | 'deleted_at';

export type Field = TweetColumn | Helper;

const USER = '{user,author,from_user}';
const RETWEETED = '{retweeted_status,retweeted_tweet,referenced_tweets.retweeted,retweeted,retweet}';
const QUOTED = '{quoted_status,quoted_tweet,referenced_tweets.quoted,quoted,quote}';
const HANDLE = '{screen_name,username,handle}';
const TEXT = '{note_tweet.text,extended_tweet.full_text,full_text,raw_content,text,content}';
const ID = '{id_str,id}';
const entities = (list: string) => `{${RETWEETED}.,}{note_tweet.,extended_tweet.,}entities.${list}`;

/** For each field, its names, the most trusted first. Braces expand as in a shell. */
const NAMES: Record<Field, string> = {
  id: '{tweet,status}_id_str id_str {tweet,status,post}_id rest_id id _id',
  user_id: `${USER}.${ID} userid external_author_id`,
  created_at: `timestamp_utc unix_timestamp created_at {parsed,tweet}_created_at tweet_created created created_date
    datetime date_utc utc {tweet,publish,post}_{date,time} tweet_timestamp posted_at timestamp time date timestamp_ms`,
  lang: '{tweet_,}{lang,language} language_guess iso_language_code metadata.iso_language_code',
  text: `${TEXT} tweet_{full_text,text,content} tweet tweets status_text original_tweet embedded_text rendered_content`,
  hashtags: `${entities('hashtags')} entities_str.hashtags hashtag_entities hashtags`,
  top_level_hashtags: 'entities.hashtags',
  mentions: `${entities('{user_mentions,mentions}')} entities_str.user_mentions user_mention_entities
    mentions_screen_name mentioned_{users,names} user_mentions mentions`,
  urls: `${entities('urls')} entities_str.urls url_entities urls_expanded_url expanded_urls outlinks links urls`,
  user_screen_name: `{user,author}.${HANDLE} ${HANDLE} from_user from_user_name user author`,
  user_name: `{user,author}.{display_name,name,fullname} from_user_{realname,name} display_name fullname name`,
  user_followers: `${USER}.{public_metrics.,}{followers_count,follower_count,followers} {followers,follower}_count followers`,
  reply_to_id: `{in_,}reply_to_{status_,tweet_,}${ID} referenced_tweets.replied_to.id reply_to_sid to_tweetid in_reply_to`,
  reply_to_user_id: `{in_,}reply_to_user.${ID} reply_to_uid to_user_${ID}`,
  retweet_of_id: `${RETWEETED}.${ID} retweet_{status_id,tweetid} retweeted_status`,
  retweet_of_user_id: `${RETWEETED}.{user,author}.${ID}`,
  retweet_of_screen_name: `${RETWEETED}.{user.,author.,}${HANDLE} retweeted_user`,
  quote_of_id: `{retweeted_status.,}${QUOTED}.${ID} quoted_tweet_tweetid quote_tweet_id quoted_status quote_url`,
  quote_of_user_id: `{retweeted_status.,}${QUOTED}.{user,author}.${ID}`,
  quote_of_screen_name: `{retweeted_status.,}${QUOTED}.{user.,author.,}${HANDLE} quoted_user quote_author`,
  quote_of_text: `{retweeted_status.,}${QUOTED}.${TEXT} quote_body`,
  retweet_count: '{public_metrics.,}{retweet,retweets,repost}_count retweets reposts nretweets',
  like_count: '{public_metrics.,}{like,likes,favorite}_count likes favorites nlikes',
  source: 'source_{label,name} source status_source tweet_{source,client_name} client device',
  country: '{place.,geo.,}country_code country',
  longitude: '{coordinates.,geo_location.,}longitude lng lon long',
  latitude: '{coordinates.,geo_location.,}latitude lat',
  reply_to_screen_name: `{in_,}reply_to_{user.,}${HANDLE} reply_to_sn to_username to_user replied_{user,author}`,
  conversation_id: `conversation_${ID}`,
  user_location: `${USER}.location user_reported_location location`,
  user_verified: `${USER}.{verified,is_verified} verified`,
  place: '{place,geo}.full_name place_name place',
  media: `{${RETWEETED}.,}{extended_tweet.,}extended_entities.media attachments.media {extended_,}media_entities
    entities{,_str}.media media_{types,type} media photos`,
  original_retweet_count: `${RETWEETED}.{public_metrics.,}retweet_count`,
  original_like_count: `${RETWEETED}.{public_metrics.,}{like,favorite}_count`,
  edit_of_id: 'edit_history.initial_tweet_id edit_history_tweet_ids',
  truncated: 'truncated is_truncated',

  permalink: 'permalink {tweet,status,twitter,article}_url tweet_{permalink,link} permanent_url link url',
  time_of_day: 'time',
  tweet_type: '{tweet,post}_type',
  is_retweet: 'is_retweet',
  retweet_of_text: `${RETWEETED}.${TEXT}`,
  // twarc has one set of columns for both, and once misspelt the first.
  referenced_id: '{retweet,reweet}_or_quote_id reweet_id',
  referenced_user_id: 'retweet_or_quote_user_id',
  referenced_screen_name: 'retweet_or_quote_screen_name',
  lon_lat: '{geo.,}coordinates.coordinates coords_coords long_lat coordinates',
  lat_lon: 'geo_coords geo.coordinates tweet_coord',
  deleted_at: '',
};

export const FIELDS = Object.keys(NAMES) as Field[];

/** Where a list's items are objects, the keys that may hold what is wanted of them. */
export const ITEM_KEYS: Partial<Record<Field, string[]>> = {
  hashtags: ['text', 'tag'],
  top_level_hashtags: ['text', 'tag'],
  mentions: ['screenname', 'username'],
  urls: ['expandedurl', 'url'],
  media: ['type', '_type'],
};

/** Logs and mail have these too, so they are a tweet's text only beside a column that is about retweets. */
export const VAGUE_TEXT_NAMES = ['body', 'message'];

/** Other networks' posts also have a text and a time. Any one of these names gives them away. */
export const OTHER_NETWORKS = {
  'Bluesky posts': 'cid indexed_at did author.did record.created_at post.cid commit.rkey',
  'Mastodon posts': 'spoiler_text reblogs_count account.acct attributed_to ordered_items',
  'Reddit posts': 'subreddit',
  'Bluesky or Mastodon posts': 'uri',
};

const folded = new Map<string, string>();

/** R and Excel turn a byte-order mark into these, at the start of the first name. */
const MANGLED_MARK = /^(?:\ufeff|ï»¿|п»ї|\P{ASCII}\.\.|x\.u\.feff\.)/u;
export const INDEX = /[./[](\d+)\]?(?=[./]|$)/;

/** The form in which names are compared. A list's index is left out: `hashtags.0.text`. */
export function fold(name: string): string {
  let key = folded.get(name);
  if (key !== undefined) return key;
  key = name.trim().toLowerCase().replace(MANGLED_MARK, '').replace(INDEX, '');
  // `username` is the handle, and `user_name` the name beside it. `_id` is MongoDB's, and may lie beside an `id`.
  key = key.replace(/^user[ _./]name$/, 'userdisplayname').replace(/(?!^_)[^\p{L}\p{N}]/gu, '');
  if (folded.size === 10_000) folded.clear();
  folded.set(name, key);
  return key;
}

/** A way to find a name: a column, and the keys that lead on from it. */
export interface Route {
  column: string;
  path: string[];
}

export function routesTo(name: string): Route[] {
  const parts = name.split('.');
  return parts.map((_, inside) => ({
    column: fold(parts.slice(0, parts.length - inside).join('.')),
    path: parts.slice(parts.length - inside).map(fold),
  }));
}

function expand(pattern: string): string[] {
  const [braces, choices] = /\{([^{}]*)\}/.exec(pattern) ?? [];
  return braces ? choices.split(',').flatMap((choice) => expand(pattern.replace(braces, choice))) : [pattern];
}

const routes = new Map<Field, Route[]>();

/** A field's own name comes last, unless the table ranks it. */
export function routesOf(field: Field): Route[] {
  if (!routes.has(field)) {
    const names = new Set([...NAMES[field].split(/\s+/).filter(Boolean).flatMap(expand), field]);
    routes.set(field, [...names].flatMap(routesTo));
  }
  return routes.get(field) as Route[];
}
