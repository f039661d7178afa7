// The options that `filter` and `export` share.

import { messageOf, UsageError } from '../errors.js';
import { readWordList } from '../formats/word-list.js';
import { TweetFilter } from '../query/filter.js';
import { boundsOf, type TimeWindow } from '../time.js';
import { TWEET_COLUMN_NAMES, type TweetColumn } from '../tweet/columns.js';
import { typedHashtagKey } from '../tweet/hashtag-key.js';
import { languagesOf } from '../tweet/language.js';
import { plural } from '../words.js';

type OneOrMore = string | readonly string[];

/** A tweet must meet every option given, and any one item of a list. */
export interface TweetConditions extends TimeWindow {
  lang?: OneOrMore;
  /** Drop tweets with a word of the built-in English list. */
  profanity?: boolean;
  /** Files of words and phrases to drop, one a line. */
  ban?: OneOrMore;
  /** In any case, with or without `#`. */
  hashtag?: OneOrMore;
  /** Screen names or IDs. */
  user?: OneOrMore;
  /** Searched for in the full text. As text it may begin with `(?i)`, to ignore case. */
  match?: string | RegExp;
  /** False leaves retweets out. */
  retweets?: boolean;
  /** Keep exactly the tweets that would have been dropped. */
  invert?: boolean;
  /** The columns to give, in this order. By default all. */
  select?: readonly TweetColumn[];
  onWarning?: (message: string) => void;
}

export async function filterOf(options: TweetConditions): Promise<TweetFilter> {
  const { user, hashtag, match } = options;
  return new TweetFilter({
    ...boundsOf(options),
    retweets: options.retweets ?? true,
    languages: languagesOf(options),
    users: itemsOf(user)?.map((name) => name.trim().toLowerCase()),
    hashtagKeys: itemsOf(hashtag)?.map(typedHashtagKey),
    match: typeof match === 'string' ? compile(match) : match,
    banned: await bannedWords(options),
    invert: options.invert ?? false,
  });
}

export function selectedColumns({ select = TWEET_COLUMN_NAMES }: TweetConditions): TweetColumn[] {
  const unknown = select.find((name) => !TWEET_COLUMN_NAMES.includes(name));
  if (unknown === undefined && select.length > 0) return [...new Set(select)];
  throw new UsageError(
    `--select: there is no column "${unknown ?? ''}". Choose from ${TWEET_COLUMN_NAMES.join(', ')}.`,
  );
}

export function warnOfMissingLanguage({ withoutLanguage }: TweetFilter, options: TweetConditions): void {
  if (withoutLanguage === 0) return;
  options.onWarning?.(
    `--lang dropped ${plural(withoutLanguage, 'tweet')} with no language at all. ` +
      'Twitter marked none before 2013: leave --lang out to keep such tweets.',
  );
}

function itemsOf(value: OneOrMore | undefined): string[] | undefined {
  return value === undefined ? undefined : [value].flat();
}

function compile(pattern: string): RegExp {
  const source = pattern.replace(/^\(\?i\)/, '');
  try {
    // Unicode mode refuses the needless escapes that other tools allow, such as \# and \@.
    const tidy = source.replace(/\\(.)/gsu, (escaped, char) =>
      /[a-z\d]/i.test(char) ? escaped : `\\u{${char.codePointAt(0).toString(16)}}`,
    );
    return new RegExp(tidy, source === pattern ? 'u' : 'iu');
  } catch (error) {
    const cause = messageOf(error).split(': ').at(-1)?.toLowerCase();
    throw new UsageError(
      `--match: ${pattern} is not a regular expression (${cause}). Put \\ before a character that is meant literally.`,
    );
  }
}

async function bannedWords({ ban, profanity, onWarning }: TweetConditions): Promise<string[] | undefined> {
  const lists: string[][] = [];
  for (const path of itemsOf(ban) ?? []) lists.push(await readWordList(path, onWarning));
  if (profanity) lists.push((await import('@2toad/profanity')).profaneWords.get('en') as string[]);
  return lists.length > 0 ? lists.flat() : undefined;
}
