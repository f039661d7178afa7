// Chooses the rows of tweet batches that meet every one of a set of conditions.
import type { RecordBatch } from 'apache-arrow';
import { columnOf, int64s, presence, textLists, texts, times } from '../arrow/read.js';
import type { TweetColumn } from '../tweet/columns.js';
import { hashtagKey } from '../tweet/hashtag-key.js';
import { byLanguage } from '../tweet/language.js';
import { wordMatcher } from './word-matcher.js';

/** A list is met by any one of its items. */
export interface FilterRules {
  since: number;
  until: number;
  retweets: boolean;
  /** In lower case. */
  languages?: readonly string[];
  /** Screen names in lower case, or IDs. */
  users?: readonly string[];
  hashtagKeys?: readonly string[];
  match?: RegExp;
  banned?: readonly string[];
  invert: boolean;
}

interface Condition {
  columns: TweetColumn[];
  on(tweets: RecordBatch): (row: number) => boolean;
}

export class TweetFilter {
  /** The columns that a batch must have. */
  readonly columns: TweetColumn[];
  /** Tweets in the window that were dropped because they have no language at all. */
  withoutLanguage = 0;
  private readonly conditions: Condition[] = [];

  // The cheapest conditions go first, since each sees only the rows that passed those before it.
  constructor(readonly rules: FilterRules) {
    const { since, until, retweets, languages, users, hashtagKeys, match, banned } = rules;
    if (since > -Infinity || until < Infinity) this.conditions.push(inWindow(since, until));
    if (!retweets) this.conditions.push(NOT_RETWEET);
    if (languages) this.conditions.push(this.inLanguage(languages));
    if (users) this.conditions.push(byUser(users));
    if (hashtagKeys) this.conditions.push(withHashtag(hashtagKeys));
    if (match) this.conditions.push(withText((text) => text.search(match) >= 0));
    if (banned) {
      const hasBanned = wordMatcher(banned);
      this.conditions.push(withText((text) => !hasBanned(text)));
    }
    this.columns = [...new Set(this.conditions.flatMap(({ columns }) => columns))];
  }

  /** In ascending order. */
  rowsOf(tweets: RecordBatch): number[] {
    const tests = this.conditions.map((condition) => condition.on(tweets));
    const rows: number[] = [];
    for (let row = 0; row < tweets.numRows; row++) {
      if (tests.every((passes) => passes(row)) !== this.rules.invert) rows.push(row);
    }
    return rows;
  }

  private inLanguage(languages: readonly string[]): Condition {
    return {
      columns: ['lang'],
      on: (tweets) => {
        const codeOf = byLanguage(columnOf(tweets, 'lang'), (code) => code);
        return (row) => {
          const code = codeOf(row);
          if (code === '' && !this.rules.invert) this.withoutLanguage++;
          return languages.includes(code);
        };
      },
    };
  }
}

function inWindow(since: number, until: number): Condition {
  return {
    columns: ['created_at'],
    on(tweets) {
      const time = times(tweets, 'created_at');
      return (row) => time[row] >= since && time[row] < until;
    },
  };
}

const NOT_RETWEET: Condition = {
  columns: ['retweet_of_id'],
  on(tweets) {
    const isRetweet = presence(tweets, 'retweet_of_id');
    return (row) => !isRetweet(row);
  },
};

function byUser(users: readonly string[]): Condition {
  const names = new Set<string | undefined>(users.map((user) => user.replace(/^@/, '')));
  // A screen name may be all digits, so digits are tried both ways unless `@` says which is meant.
  const ids = new Set(users.filter((user) => /^\d+$/.test(user)).map(BigInt));
  return {
    columns: ['user_id', 'user_screen_name'],
    on(tweets) {
      const name = texts(tweets, 'user_screen_name');
      const id = int64s(tweets, 'user_id');
      const hasId = presence(tweets, 'user_id');
      return (row) => names.has(name(row)?.toLowerCase()) || (hasId(row) && ids.has(id[row]));
    },
  };
}

function withHashtag(keys: readonly string[]): Condition {
  const wanted = new Set(keys);
  return {
    columns: ['hashtags'],
    on(tweets) {
      const tags = textLists(tweets, 'hashtags');
      return (row) => tags(row).some((tag) => wanted.has(hashtagKey(tag)));
    },
  };
}

function withText(passes: (text: string) => boolean): Condition {
  return {
    columns: ['text'],
    on(tweets) {
      const text = texts(tweets, 'text');
      return (row) => passes(text(row) ?? '');
    },
  };
}
