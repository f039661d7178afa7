// The names that `--of` and `--edges` take. They are apart from terms.ts so that listing them costs no start-up time.

export const KINDS = [
  'hashtag',
  'word',
  'emoji',
  'mention',
  'user',
  'retweeted',
  'domain',
  'url',
  'lang',
  'source',
  'country',
] as const;
export type Kind = (typeof KINDS)[number];

export const EDGES = ['retweet', 'reply', 'quote', 'mention', 'hashtag'] as const;
export type Edges = (typeof EDGES)[number];
