// Gnip's Activity Streams. A tweet is a `post`, and a retweet a `share` whose `object` is the original.
import type { JsonScanner, Node } from '../../kernel/json.js';
import { BadRecord, type DeleteDraft, SPOILED, type Spoiled, type TweetDraft } from '../draft.js';
import { entitiesOf, hashtagsOf, mediaOf, retweetIn } from '../entities.js';
import { K } from '../keys.js';
import { createdAt, timeOf } from '../times.js';
import { countOf, editOf, filled, flagOf, isString, pairOf, requiredText, shown } from '../values.js';

/** Gnip wrote other networks' posts in the same form. */
export function isGnip(json: JsonScanner, record: Node): boolean {
  const isTwitters = (node: Node) =>
    /^(tag|id):[\w.]*twitter\.com/.test(json.string(json.get(node, K.id)) ?? '');
  return json.get(record, K.verb) !== 0 && [record, json.get(record, K.object)].some(isTwitters);
}

export function gnipTweet(json: JsonScanner, activity: Node): TweetDraft {
  const id = ownId(json, activity);
  const actor = json.get(activity, K.actor);
  const original = json.string(json.get(activity, K.verb)) === 'share' ? json.get(activity, K.object) : 0;
  const originalActor = json.get(original, K.actor);
  const originalName = json.get(originalActor, K.preferredUsername);
  const body = isString(json, textOf(json, original)) ? original : activity;
  const long = json.get(body, K.long_object);
  const entities = json.get(long, K.twitter_entities) || json.get(body, K.twitter_entities);
  const { hashtags, mentions, urls } = entitiesOf(json, entities, textOf(json, body));
  const quoted = json.get(body, K.twitter_quoted_status) || json.get(activity, K.twitter_quoted_status);
  const quotedActor = json.get(quoted, K.actor);
  const named = body === activity ? retweetIn(json, textOf(json, activity)) : undefined;
  const parent = json.get(json.get(activity, K.inReplyTo), K.link);
  const place = json.get(activity, K.location);
  const [latitude, longitude] = pairOf(json, json.get(json.get(activity, K.geo), K.coordinates));
  return {
    id,
    user_id: lastId(json, json.get(actor, K.id)),
    created_at: createdAt(json, json.get(activity, K.postedTime), id),
    lang: json.get(activity, K.twitter_lang),
    text:
      body === original && isString(json, originalName)
        ? ['RT @', originalName, ': ', textOf(json, original)]
        : requiredText(json, textOf(json, activity)),
    hashtags,
    top_level_hashtags: hashtagsOf(json, json.get(activity, K.twitter_entities), json.get(activity, K.body)),
    mentions,
    urls,
    user_screen_name: json.get(actor, K.preferredUsername),
    user_name: json.get(actor, K.displayName),
    user_followers: countOf(json, json.get(actor, K.followersCount)),
    reply_to_id: lastId(json, parent),
    reply_to_user_id: null,
    retweet_of_id: lastId(json, json.get(original, K.id)),
    retweet_of_user_id: lastId(json, json.get(originalActor, K.id)),
    retweet_of_screen_name: originalName || (named?.name ?? 0),
    quote_of_id: lastId(json, json.get(quoted, K.id)),
    quote_of_user_id: lastId(json, json.get(quotedActor, K.id)),
    quote_of_screen_name: json.get(quotedActor, K.preferredUsername),
    quote_of_text: textOf(json, quoted),
    retweet_count: countOf(json, json.get(activity, K.retweetCount)),
    like_count: countOf(json, json.get(activity, K.favoritesCount)),
    source: json.get(json.get(activity, K.generator), K.displayName),
    country: filled(json, json.get(place, K.twitter_country_code)),
    longitude,
    latitude,
    reply_to_screen_name: /\/(\w+)\/status/.exec(json.string(parent) ?? '')?.[1] ?? 0,
    conversation_id: null,
    user_location: filled(json, json.get(json.get(actor, K.location), K.displayName)),
    user_verified: flagOf(json, json.get(actor, K.verified)),
    place: filled(json, json.get(place, K.displayName)),
    media: mediaOf(json, json.get(long || body, K.twitter_extended_entities), entities),
    original_retweet_count: countOf(json, json.get(original, K.retweetCount)),
    original_like_count: countOf(json, json.get(original, K.favoritesCount)),
    edit_of_id: editOf(json, json.get(json.get(activity, K.edit_history), K.initial_tweet_id), id),
    truncated: named?.isCut ?? false,
  };
}

export function gnipDelete(json: JsonScanner, activity: Node): DeleteDraft {
  return {
    id: ownId(json, json.get(activity, K.object) || activity),
    user_id: lastId(json, json.get(json.get(activity, K.actor), K.id)),
    deleted_at: timeOf(json, json.get(activity, K.timestampMs)),
  };
}

function textOf(json: JsonScanner, activity: Node): Node {
  return json.get(json.get(activity, K.long_object), K.body) || json.get(activity, K.body);
}

function ownId(json: JsonScanner, activity: Node): bigint {
  const node = json.get(activity, K.id);
  const id = lastId(json, node);
  if (id === null) throw new BadRecord('it has no ID');
  if (id === SPOILED) throw new BadRecord(`${shown(json, node)} does not end in an ID from 0 to 2^63-1`);
  return id;
}

/** The number that ends `tag:search.twitter.com,2005:20`, `id:twitter.com:12` or a tweet's address. */
function lastId(json: JsonScanner, node: Node): bigint | null | Spoiled {
  if (!node) return null;
  const digits = /[:/](\d{1,19})$/.exec(json.string(node) ?? '')?.[1];
  return digits && BigInt(digits) < 2n ** 63n ? BigInt(digits) : SPOILED;
}
