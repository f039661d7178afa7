// Every JSON key that some dialect reads. The scanner keeps nothing that lies under any other.
import type { Key } from '../kernel/json.js';

/** Keys that mark a record as a stream's notice about itself, or about something that is not stored. */
export const NOTICE_NAMES = [
  ...['limit', 'scrub_geo', 'status_withheld', 'user_withheld', 'warning', 'disconnect'],
  ...['friends', 'friends_str', 'event', 'control', 'direct_message', 'info', 'errors'],
] as const;

const V1 = [
  ...['id', 'id_str', 'created_at', 'lang', 'text', 'full_text', 'extended_tweet', 'source'],
  ...['user', 'screen_name', 'name', 'followers_count', 'retweet_count', 'favorite_count'],
  ...['entities', 'hashtags', 'user_mentions', 'urls', 'url', 'expanded_url'],
  ...['in_reply_to_status_id', 'in_reply_to_status_id_str', 'in_reply_to_user_id', 'in_reply_to_user_id_str'],
  ...['retweeted_status', 'quoted_status', 'quoted_status_id', 'quoted_status_id_str'],
  ...['place', 'country_code', 'coordinates', 'geo'],
  ...['delete', 'status', 'user_id', 'user_id_str', 'timestamp_ms'],
] as const;

export const KEY_NAMES = [...new Set([...V1, ...NOTICE_NAMES])];

/** Each key's number in the scanner. */
export const K = Object.fromEntries(KEY_NAMES.map((name, key) => [name, key])) as Record<
  (typeof KEY_NAMES)[number],
  Key
>;
