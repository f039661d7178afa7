// The GraphQL responses of Twitter's own web pages, whole or a tweet at a time as Zeeschuimer saves them. A tweet
// keeps its v1.1 fields under `legacy`, so it is put back into v1.1's shape, whose names the table of names knows.
import { isStructure, type Structure } from '../table/literal.js';

/** The tweets anywhere in a response. Those that they quote or retweet fill columns, and are not rows. */
export function graphqlTweets(value: unknown, found: Structure[] = []): Structure[] {
  if (isTweet(value)) found.push(asV1(value));
  else if (typeof value === 'object' && value !== null)
    for (const inner of Object.values(value)) graphqlTweets(inner, found);
  return found;
}

function at(value: unknown, ...path: string[]): unknown {
  return path.reduce((outer, key) => (isStructure(outer) ? outer[key] : undefined), value);
}

function isTweet(value: unknown): value is Structure {
  return isStructure(value) && isStructure(value.legacy) && typeof value.legacy.full_text === 'string';
}

/** A tweet whose replies are limited lies one level deeper, and one that was deleted is not there at all. */
function embedded(holder: unknown): Structure | undefined {
  const tweet = at(holder, 'result', 'tweet') ?? at(holder, 'result');
  return isTweet(tweet) ? asV1(tweet) : undefined;
}

function asV1(tweet: Structure): Structure {
  const legacy = tweet.legacy as Structure;
  const note = at(tweet, 'note_tweet', 'note_tweet_results', 'result');
  const control = at(tweet, 'edit_control', 'edit_control_initial') ?? tweet.edit_control;
  return {
    ...legacy,
    id_str: legacy.id_str ?? tweet.rest_id,
    source: tweet.source ?? legacy.source,
    user: userOf(at(tweet, 'core', 'user_results', 'result') ?? { legacy: tweet.user }),
    note_tweet: { text: at(note, 'text'), entities: at(note, 'entity_set') },
    retweeted_status: embedded(legacy.retweeted_status_result),
    quoted_status: embedded(tweet.quoted_status_result),
    edit_history_tweet_ids: at(control, 'edit_tweet_ids'),
  };
}

/** A user's fields have been moving out of `legacy` one by one since 2025. */
function userOf(user: unknown): Structure {
  const field = (group: string, name: string, older = name) =>
    at(user, group, name) ?? at(user, 'legacy', older);
  return {
    id_str: at(user, 'rest_id'),
    screen_name: field('core', 'screen_name'),
    name: field('core', 'name'),
    location: field('location', 'location'),
    verified: field('verification', 'verified'),
    followers_count: field('relationship_counts', 'followers', 'followers_count'),
  };
}
