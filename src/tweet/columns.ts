// The store's columns, in order. Kept apart from the Arrow schema so that naming them costs no start-up time.
import type { Layout } from '../arrow/plain.js';

export const TWEET_COLUMNS = {
  id: 'int64',
  user_id: 'int64',
  created_at: 'time',
  lang: 'text',
  text: 'text',
  hashtags: 'texts',
  top_level_hashtags: 'texts',
  mentions: 'texts',
  urls: 'texts',
  user_screen_name: 'text',
  user_name: 'text',
  user_followers: 'int32',
  reply_to_id: 'int64',
  reply_to_user_id: 'int64',
  retweet_of_id: 'int64',
  retweet_of_user_id: 'int64',
  retweet_of_screen_name: 'text',
  quote_of_id: 'int64',
  quote_of_user_id: 'int64',
  quote_of_screen_name: 'text',
  quote_of_text: 'text',
  retweet_count: 'int32',
  like_count: 'int32',
  source: 'text',
  country: 'text',
  longitude: 'float64',
  latitude: 'float64',
  // The columns from here on came with the store's format 2.
  reply_to_screen_name: 'text',
  conversation_id: 'int64',
  user_location: 'text',
  user_verified: 'bool',
  place: 'text',
  media: 'texts',
  original_retweet_count: 'int32',
  original_like_count: 'int32',
  edit_of_id: 'int64',
  truncated: 'bool',
} as const satisfies Layout;

export const DELETE_COLUMNS = { id: 'int64', user_id: 'int64', deleted_at: 'time' } as const satisfies Layout;

export type TweetColumn = keyof typeof TWEET_COLUMNS;

export const TWEET_COLUMN_NAMES = Object.keys(TWEET_COLUMNS) as TweetColumn[];
