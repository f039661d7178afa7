// API v2. A tweet names its author, its place and the tweets that it refers to by ID; they are in the response's
// `includes`, or else twarc2 has flattened them into the tweet.
import { type JsonScanner, type Key, Kind, type Node } from '../../kernel/json.js';
import type { DeleteDraft, Text, TweetDraft } from '../draft.js';
import { type Entities, entitiesOf, hashtagsOf, retweetIn } from '../entities.js';
import { K } from '../keys.js';
import { createdAt, timeOf } from '../times.js';
import {
  countOf,
  editOf,
  filled,
  flagOf,
  idOf,
  isString,
  pairOf,
  requiredId,
  requiredText,
} from '../values.js';

/** Later versions of the API say "post" for "tweet" in its keys. */
const RENAMED = new Map([
  [K.referenced_tweets, K.referenced_posts],
  [K.note_tweet, K.note_post],
  [K.edit_history_tweet_ids, K.edit_history_post_ids],
  [K.retweet_count, K.repost_count],
  [K.tweets, K.posts],
]);

function get(json: JsonScanner, node: Node, key: Key): Node {
  return json.get(node, key) || json.get(node, RENAMED.get(key) ?? key);
}

const OWN_KEYS = [K.edit_history_tweet_ids, K.referenced_tweets, K.public_metrics, K.note_tweet];

/** Flat files have an `author_id` or a `conversation_id` too, so only what is nested counts. */
export function isV2(json: JsonScanner, tweet: Node): boolean {
  const isNested = (node: Node) => json.kind(node) === Kind.object || json.kind(node) === Kind.array;
  return (
    OWN_KEYS.some((key) => isNested(get(json, tweet, key))) ||
    json.get(json.get(tweet, K.geo), K.place_id) !== 0 ||
    (json.get(tweet, K.author_id) !== 0 &&
      [K.entities, K.attachments].some((key) => isNested(json.get(tweet, key))))
  );
}

/** Gives the item with that ID in one of the lists of `includes`, or 0. */
export type Included = (list: Key, id: Node) => Node;

export function includedIn(json: JsonScanner, includes: Node): Included {
  const lists = new Map<Key, Map<string, Node>>();
  const keyOf = (id: Node) => json.string(id) ?? json.source(id);
  return (list, id) => {
    if (!includes || !id) return 0;
    if (!lists.has(list)) {
      const items = json.items(get(json, includes, list));
      lists.set(
        list,
        new Map(items.map((item) => [keyOf(json.get(item, list === K.media ? K.media_key : K.id)), item])),
      );
    }
    return lists.get(list)?.get(keyOf(id)) ?? 0;
  };
}

export function v2Tweet(json: JsonScanner, tweet: Node, included: Included): TweetDraft {
  const authorOf = (post: Node) => json.get(post, K.author) || included(K.users, json.get(post, K.author_id));
  const referred = (post: Node, type: string) => {
    const references = json.items(get(json, post, K.referenced_tweets));
    const reference =
      references.find(
        (item) => json.string(json.get(item, K.type))?.replace('reposted', 'retweeted') === type,
      ) ?? 0;
    return included(K.tweets, json.get(reference, K.id)) || reference;
  };

  const id = requiredId(json, json.get(tweet, K.id) || json.get(tweet, K._id));
  const user = authorOf(tweet);
  const original = referred(tweet, 'retweeted');
  const body = isString(json, textOf(json, original)) ? original : tweet;
  const text = requiredText(json, textOf(json, body));
  const { hashtags, mentions, urls } = fullEntities(json, body);
  // Even with nothing included, a retweet's text names the author, as its first mention.
  const named = retweetIn(json, textOf(json, tweet));
  const originalName = filled(json, json.get(authorOf(original), K.username)) || (named?.name ?? 0);
  const quoted = referred(body, 'quoted') || referred(tweet, 'quoted');
  const metrics = json.get(tweet, K.public_metrics);
  const originalMetrics = json.get(original, K.public_metrics);
  const parentAuthor =
    json.get(tweet, K.in_reply_to_user) || included(K.users, json.get(tweet, K.in_reply_to_user_id));
  const geo = json.get(tweet, K.geo);
  const place = included(K.places, json.get(geo, K.place_id)) || geo;
  const [longitude, latitude] = pairOf(json, json.get(json.get(geo, K.coordinates), K.coordinates));
  return {
    id,
    user_id: idOf(json, json.get(tweet, K.author_id)),
    created_at: createdAt(json, json.get(tweet, K.created_at), id),
    lang: json.get(tweet, K.lang),
    text: body === original && originalName ? ['RT @', originalName, ': ', text] : textOf(json, tweet),
    hashtags,
    top_level_hashtags: hashtagsOf(json, json.get(tweet, K.entities), json.get(tweet, K.text)),
    mentions: body === tweet && original && named ? mentions.slice(1) : mentions,
    urls,
    user_screen_name: json.get(user, K.username),
    user_name: json.get(user, K.name),
    user_followers: countOf(json, json.get(json.get(user, K.public_metrics), K.followers_count)),
    reply_to_id: idOf(json, json.get(referred(tweet, 'replied_to'), K.id)),
    reply_to_user_id: idOf(json, json.get(tweet, K.in_reply_to_user_id)),
    retweet_of_id: idOf(json, json.get(original, K.id)),
    retweet_of_user_id: idOf(json, json.get(original, K.author_id)),
    retweet_of_screen_name: originalName,
    quote_of_id: idOf(json, json.get(quoted, K.id)),
    quote_of_user_id: idOf(json, json.get(quoted, K.author_id)),
    quote_of_screen_name: json.get(authorOf(quoted), K.username),
    quote_of_text: textOf(json, quoted),
    retweet_count: countOf(json, get(json, metrics, K.retweet_count)),
    like_count: countOf(json, json.get(metrics, K.like_count)),
    source: json.get(tweet, K.source),
    country: filled(json, json.get(place, K.country_code)),
    longitude,
    latitude,
    reply_to_screen_name: json.get(parentAuthor, K.username),
    conversation_id: idOf(json, json.get(tweet, K.conversation_id)),
    user_location: filled(json, json.get(user, K.location)),
    user_verified: flagOf(json, json.get(user, K.verified)),
    place: filled(json, json.get(place, K.full_name)),
    media: mediaOf(json, body, included),
    original_retweet_count: countOf(json, get(json, originalMetrics, K.retweet_count)),
    original_like_count: countOf(json, json.get(originalMetrics, K.like_count)),
    edit_of_id: editOf(json, json.first(get(json, tweet, K.edit_history_tweet_ids)), id),
    truncated: body === tweet && named?.isCut === true,
  };
}

/** A post of more than 280 characters is whole only in its `note_tweet`. */
function wholePost(json: JsonScanner, tweet: Node): Node {
  const note = get(json, tweet, K.note_tweet);
  return isString(json, json.get(note, K.text)) ? note : tweet;
}

function textOf(json: JsonScanner, tweet: Node): Node {
  return json.get(wholePost(json, tweet), K.text);
}

/** A media key starts with a number that gives its type, which serves where the media were not included. */
const MEDIA_TYPES: Record<string, string> = { 3: 'photo', 7: 'video', 13: 'video', 16: 'animated_gif' };

/** Null if the tweet may have media, and the response was not asked for them. */
function mediaOf(json: JsonScanner, tweet: Node, included: Included): Text[] | null {
  const attachments = json.get(tweet, K.attachments);
  if (!attachments)
    return json.get(tweet, K.entities) || !json.string(textOf(json, tweet))?.includes('//t.co/') ? [] : null;
  const flattened = json.items(json.get(attachments, K.media));
  return json.items(json.get(attachments, K.media_keys)).map((key, at) => {
    const type = json.get(included(K.media, key) || (flattened[at] ?? 0), K.type);
    return filled(json, type) || (MEDIA_TYPES[Number.parseInt(json.string(key) ?? '', 10)] ?? 'photo');
  });
}

/** v2 lists a tweet's own pictures among its URLs, which no other dialect does. */
function fullEntities(json: JsonScanner, tweet: Node): Entities {
  const entities = json.get(wholePost(json, tweet), K.entities);
  const found = entitiesOf(json, entities, textOf(json, tweet));
  const pictures: Text[] = json
    .items(json.get(entities, K.urls))
    .filter((url) => /^pic\.(twitter|x)\.com\//.test(json.string(json.get(url, K.display_url)) ?? ''))
    .map((url) => json.get(url, K.expanded_url) || json.get(url, K.url));
  return { ...found, urls: found.urls.filter((url) => !pictures.includes(url)) };
}

/** A line of a batch compliance job. Its `created_at` is the tweet's, not the deletion's. */
export function complianceDelete(json: JsonScanner, line: Node): DeleteDraft {
  return {
    id: requiredId(json, json.get(line, K.id)),
    user_id: null,
    deleted_at: timeOf(json, json.get(line, K.redacted_at)),
  };
}

/** `notice` is what lies under `delete` in the compliance stream. */
export function v2Delete(json: JsonScanner, notice: Node): DeleteDraft {
  const tweet = json.get(notice, K.tweet);
  return {
    id: requiredId(json, json.get(tweet, K.id)),
    user_id: idOf(json, json.get(tweet, K.author_id)),
    deleted_at: timeOf(json, json.get(notice, K.event_at)),
  };
}
