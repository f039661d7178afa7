// Every JSON key that some dialect reads. The scanner keeps nothing that lies under any other.
import type { Key } from '../kernel/json.js';
import { TWEET_COLUMN_NAMES } from './columns.js';

const V1 = [
  ...['id', 'id_str', 'created_at', 'lang', 'text', 'full_text', 'extended_tweet', 'source'],
  ...['user', 'screen_name', 'name', 'followers_count', 'retweet_count', 'favorite_count'],
  ...['entities', 'hashtags', 'user_mentions', 'urls', 'url', 'expanded_url'],
  ...['in_reply_to_status_id', 'in_reply_to_status_id_str', 'in_reply_to_user_id', 'in_reply_to_user_id_str'],
  ...['retweeted_status', 'quoted_status', 'quoted_status_id', 'quoted_status_id_str'],
  ...['place', 'full_name', 'country_code', 'coordinates', 'geo', 'location', 'verified', 'truncated'],
  ...['in_reply_to_screen_name', 'conversation_id_str', 'extended_entities', 'media'],
  ...['edit_history', 'initial_tweet_id', 'edit_info', 'edit', 'initialTweetId', 'initial', 'editTweetIds'],
  ...['delete', 'status', 'user_id', 'user_id_str', 'timestamp_ms'],
] as const;

const V2 = [
  ...['data', 'includes', 'tweets', 'users', 'places', 'author', 'author_id', 'username', 'conversation_id'],
  ...['public_metrics', 'like_count', 'referenced_tweets', 'type', 'note_tweet', 'edit_history_tweet_ids'],
  ...['tag', 'mentions', 'display_url', 'place_id', 'action', 'reason', 'redacted_at', 'event_at'],
  ...['in_reply_to_user', 'attachments', 'media_keys', 'media_key'],
  ...['posts', 'referenced_posts', 'note_post', 'edit_history_post_ids', 'repost_count'],
] as const;

const GNIP = [
  ...['verb', 'body', 'postedTime', 'object', 'long_object', 'generator', 'inReplyTo', 'link', 'location'],
  ...['actor', 'preferredUsername', 'displayName', 'followersCount', 'retweetCount', 'favoritesCount'],
  ...['twitter_entities', 'twitter_quoted_status', 'twitter_lang', 'twitter_country_code', 'timestampMs'],
  'twitter_extended_entities',
] as const;

const MONGO = ['_id', '$numberLong', '$numberInt', '$numberDouble', '$date'] as const;

const WRAPPERS = ['statuses', 'results', 'tweet', '_source', 'hits', 'items', 'rows', 'doc', 'feed'] as const;

const FLAT = ['from_user', 'user.screen_name', 'public_metrics.like_count'] as const;

/** Keys that mark a record as a v1.1 stream's notice about itself, or about something that is not stored. */
export const NOTICE_NAMES = [
  ...['limit', 'scrub_geo', 'status_withheld', 'user_withheld', 'warning', 'disconnect'],
  ...['friends', 'friends_str', 'control', 'direct_message', 'errors'],
] as const;

/** What v2's compliance stream says of users. */
export const USER_EVENT_NAMES = [
  ...['user_delete', 'user_undelete', 'user_protect', 'user_unprotect', 'user_suspend', 'user_unsuspend'],
  'user_profile_modification',
] as const;

const OTHER_NOTICES = [
  ...USER_EVENT_NAMES,
  ...['event', 'info', 'warn', 'error', 'withheld', 'drop', 'undrop', 'tweet_edit'],
  ...['meta', 'result_count', 'total_tweet_count', 'tweet_count', 'sender_id', 'event_type'],
] as const;

export const KEY_NAMES = [
  ...new Set([
    ...V1,
    ...V2,
    ...GNIP,
    ...MONGO,
    ...WRAPPERS,
    ...NOTICE_NAMES,
    ...OTHER_NOTICES,
    ...FLAT,
    ...TWEET_COLUMN_NAMES,
  ]),
];

/** Each key's number in the scanner. */
export const K = Object.fromEntries(KEY_NAMES.map((name, key) => [name, key])) as Record<
  (typeof KEY_NAMES)[number],
  Key
>;
