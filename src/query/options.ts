// Options to a condition. Every command and function that chooses tweets does so through this file, so `--hashtag rain`
// and the query `#rain` mean the same, on a store and on a pipe.
import { messageOf, OldnewsError, UsageError } from '../errors.js';
import { boundsOf, type TimeWindow } from '../time.js';
import { TWEET_COLUMN_NAMES, type TweetColumn } from '../tweet/columns.js';
import { typedHashtagKey } from '../tweet/hashtag-key.js';
import { languagesOf } from '../tweet/language.js';
import { tokensOf } from '../tweet/tokens.js';
import { plural } from '../words.js';
import { allOf, anyOf, type Condition, inWindow, not, withIds } from './condition.js';
import { amongUsers, IS_RETWEET, inLanguages } from './operators.js';
import { type ParseOptions, parseQuery } from './parse.js';

type OneOrMore = string | readonly string[];

/** A tweet must meet every option given, and any one item of a list. */
export interface TweetConditions extends TimeWindow {
  /** In the language of Twitter's search. A tweet must match each that is given. */
  query?: OneOrMore;
  lang?: OneOrMore;
  /** Drop tweets with a word of the built-in English list. */
  profanity?: boolean;
  /** Files of words and phrases to drop, one a line. */
  ban?: OneOrMore;
  /** In any case, with or without `#`. */
  hashtag?: OneOrMore;
  /** Screen names or IDs. */
  user?: OneOrMore;
  /** Files that list the authors to keep. */
  users?: OneOrMore;
  /** Files that list the IDs of the tweets to keep. */
  tweets?: OneOrMore;
  /** Files that list words, phrases, hashtags or mentions, of which a tweet must have one. */
  words?: OneOrMore;
  /** Searched for in the full text. As text it may begin with `(?i)`, to ignore case. */
  match?: string | RegExp;
  /** False leaves retweets out. */
  retweets?: boolean;
  /** Keep exactly the tweets that would have been dropped. */
  invert?: boolean;
  /** The columns to give, in this order. By default all. */
  select?: readonly TweetColumn[];
  /** With `tweets`: a file to write the listed IDs to that were not found. */
  missing?: string;
  onWarning?: (message: string) => void;
}

export interface Choice {
  where: Condition;
  /** The part of it that `tweets` gave. */
  listed?: Condition & { type: 'ids' };
}

const itemsOf = (value: OneOrMore | undefined) => [value ?? []].flat();

/** The queries of an option, as one condition. */
export function matchingAll(query: OneOrMore | undefined, parsing?: ParseOptions): Condition {
  return allOf(...itemsOf(query).map((text) => parseQuery(text, parsing)));
}

/** The options that need no file to be read, which are all that the commands that count take. */
export function narrowing(
  options: Pick<TweetConditions, 'query' | 'lang' | 'retweets' | 'since' | 'until'>,
  parsing?: ParseOptions,
): Condition {
  const languages = languagesOf(options);
  return allOf(
    inWindow(boundsOf(options)),
    languages && inLanguages(languages),
    options.retweets === false && not(IS_RETWEET),
    matchingAll(options.query, parsing),
  );
}

export async function choiceOf(options: TweetConditions, parsing?: ParseOptions): Promise<Choice> {
  const { user, hashtag, match, invert } = options;
  if (options.missing !== undefined && options.tweets === undefined)
    throw new UsageError('--missing lists the IDs of --tweets that were not found. Add --tweets FILE.');
  const languages = languagesOf(options);
  const byAuthors = (names: string[]) =>
    amongUsers(
      names.map((name) => name.trim()),
      'user_screen_name',
      'user_id',
    );
  const narrow = narrowing({ ...options, lang: undefined }, parsing);
  const pattern = match !== undefined && patternOf(match);
  const { users, ids, words, banned } = await listsOf(options);
  const listed = ids && withIds('id', ids);
  const where = allOf(
    narrow,
    listed,
    // Tweets with no language get as far as the last test, so that those which lack nothing else can be counted.
    languages && allOf(inLanguages([...languages, '']), { type: 'language' }),
    user !== undefined && byAuthors(itemsOf(user)),
    users && byAuthors(users),
    hashtag !== undefined && {
      type: 'keys',
      column: 'hashtags',
      keys: itemsOf(hashtag).map(typedHashtagKey),
    },
    words,
    pattern,
    banned && not({ type: 'banned', entries: banned }),
  );
  return { where: invert ? not(where) : where, listed };
}

async function listsOf(options: TweetConditions) {
  const { ban, users, tweets, words, profanity, onWarning } = options;
  if (![ban, users, tweets, words].some((paths) => paths !== undefined) && !profanity) return {};
  const [lists, { readWordList }, { joinIds }] = await Promise.all([
    import('../formats/lists.js'),
    import('../formats/word-list.js'),
    import('../arrow/ids.js'),
  ]);
  const readAll = async <T>(paths: OneOrMore | undefined, read: (path: string) => Promise<T>) =>
    paths === undefined ? undefined : Promise.all(itemsOf(paths).map(read));
  const banned = (await readAll(ban, (path) => readWordList(path, onWarning))) ?? [];
  if (profanity) banned.push((await import('@2toad/profanity')).profaneWords.get('en') as string[]);
  const ids = await readAll(tweets, (path) => lists.readIdList(path));
  const terms = await readAll(words, async (path) =>
    withAnyTerm(await lists.readTermList(path, onWarning), path),
  );
  return {
    users: (await readAll(users, (path) => lists.readUserList(path)))?.flat(),
    ids: ids && (ids.length === 1 ? ids[0] : joinIds(ids)),
    words: terms && anyOf(terms),
    banned: banned.length > 0 ? banned.flat() : undefined,
  };
}

/** An entry is a word or a phrase, unless it is one hashtag, mention or cashtag. It is never an operator. */
function withAnyTerm(entries: string[], path: string): Condition {
  const [phrases, others]: [string[][], Condition[]] = [[], []];
  for (const entry of entries) {
    if (/^(?:[#＃][\p{L}\p{M}\p{N}_]+|[@$]\w+)$/u.test(entry)) others.push(parseQuery(entry));
    else if (phrases[phrases.push(tokensOf(entry)) - 1].length === 0)
      throw new OldnewsError(
        `${path}: "${entry}" has no word or emoji in it. Remove it, and find it with --match.`,
      );
  }
  if (phrases.length > 0) others.push({ type: 'phrases', column: 'text', phrases });
  return anyOf(others);
}

function patternOf(match: string | RegExp): Condition {
  if (typeof match !== 'string') return { type: 'pattern', source: match.source, flags: match.flags };
  const bare = match.replace(/^\(\?i\)/, '');
  // Unicode mode refuses the needless escapes that other tools allow, such as \# and \@.
  const source = bare.replace(/\\(.)/gsu, (escaped, char) =>
    /[a-z\d]/i.test(char) ? escaped : `\\u{${char.codePointAt(0).toString(16)}}`,
  );
  try {
    return { type: 'pattern', source, flags: new RegExp(source, bare === match ? 'u' : 'iu').flags };
  } catch (error) {
    const cause = messageOf(error).split(': ').at(-1)?.toLowerCase();
    throw new UsageError(
      `--match: ${match} is not a regular expression (${cause}). Put \\ before a character that is meant literally.`,
    );
  }
}

export function selectedColumns({ select = TWEET_COLUMN_NAMES }: TweetConditions): TweetColumn[] {
  const unknown = select.find((name) => !TWEET_COLUMN_NAMES.includes(name));
  if (unknown === undefined && select.length > 0) return [...new Set(select)];
  throw new UsageError(
    `--select: there is no column "${unknown ?? ''}". Choose from ${TWEET_COLUMN_NAMES.join(', ')}.`,
  );
}

export function warnOfMissingLanguage(tweets: number, { onWarning }: TweetConditions): void {
  if (tweets === 0) return;
  onWarning?.(
    `--lang dropped ${plural(tweets, 'tweet')} with no language at all. ` +
      'Twitter marked none before 2013: leave --lang out to keep such tweets.',
  );
}
