// API v1.1, from the stream or from REST, in every year's form. Personal archives and mongoexport keep its shape.
import type { JsonScanner, Node } from '../../kernel/json.js';
import type { Author, DeleteDraft, Text, TweetDraft } from '../draft.js';
import { entitiesOf, hashtagsOf, mediaOf, retweetIn } from '../entities.js';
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

/** `author` stands in for a `user` that the tweet does not have. */
export function v1Tweet(json: JsonScanner, tweet: Node, author?: Author): TweetDraft {
  const id = requiredId(json, idNode(json, tweet) || json.get(tweet, K._id));
  const user = json.get(tweet, K.user);
  const owner = user ? undefined : author;
  const original = json.get(tweet, K.retweeted_status);
  const originalUser = json.get(original, K.user);
  // A retweet's own text and entities are cut to 140 characters.
  const body = v1Text(json, original) ? original : tweet;
  const extended = json.get(body, K.extended_tweet);
  const entities = json.get(extended, K.entities) || json.get(body, K.entities);
  const { hashtags, mentions, urls } = entitiesOf(json, entities, v1Text(json, body));
  const outerText = json.get(tweet, K.full_text) || json.get(tweet, K.text);
  const quoted = json.get(body, K.quoted_status) || json.get(tweet, K.quoted_status);
  const quotedUser = json.get(quoted, K.user);
  const named = body === tweet ? retweetIn(json, v1Text(json, tweet)) : undefined;
  const place = json.get(tweet, K.place);
  const [longitude, latitude] = pointOf(json, tweet);
  return {
    id,
    user_id: owner ? owner.id : idOf(json, idNode(json, user)),
    created_at: createdAt(json, json.get(tweet, K.created_at), id),
    lang: json.get(tweet, K.lang),
    text: fullText(json, tweet, original),
    hashtags,
    top_level_hashtags: hashtagsOf(json, json.get(tweet, K.entities), outerText),
    mentions,
    urls,
    user_screen_name: owner ? owner.screenName : json.get(user, K.screen_name),
    user_name: owner ? owner.name : json.get(user, K.name),
    user_followers: countOf(json, json.get(user, K.followers_count)),
    reply_to_id: idOf(
      json,
      json.get(tweet, K.in_reply_to_status_id_str) || json.get(tweet, K.in_reply_to_status_id),
    ),
    reply_to_user_id: idOf(
      json,
      json.get(tweet, K.in_reply_to_user_id_str) || json.get(tweet, K.in_reply_to_user_id),
    ),
    retweet_of_id: idOf(json, idNode(json, original)),
    retweet_of_user_id: idOf(json, idNode(json, originalUser)),
    retweet_of_screen_name: json.get(originalUser, K.screen_name) || (named?.name ?? 0),
    quote_of_id: idOf(json, idNode(json, quoted) || quotedId(json, body) || quotedId(json, tweet)),
    quote_of_user_id: idOf(json, idNode(json, quotedUser)),
    quote_of_screen_name: json.get(quotedUser, K.screen_name),
    quote_of_text: v1Text(json, quoted),
    retweet_count: countOf(json, json.get(tweet, K.retweet_count)),
    like_count: countOf(json, json.get(tweet, K.favorite_count)),
    source: json.get(tweet, K.source),
    country: filled(json, json.get(place, K.country_code)),
    longitude,
    latitude,
    reply_to_screen_name: filled(json, json.get(tweet, K.in_reply_to_screen_name)),
    conversation_id: idOf(json, json.get(tweet, K.conversation_id_str) || json.get(tweet, K.conversation_id)),
    user_location: filled(json, json.get(user, K.location)),
    user_verified: flagOf(json, json.get(user, K.verified)),
    place: filled(json, json.get(place, K.full_name)),
    media: mediaOf(json, json.get(extended || body, K.extended_entities), entities),
    original_retweet_count: countOf(json, json.get(original, K.retweet_count)),
    original_like_count: countOf(json, json.get(original, K.favorite_count)),
    edit_of_id: editOf(json, firstVersion(json, tweet), id),
    truncated:
      named?.isCut ||
      (flagOf(json, json.get(body, K.truncated)) === true && !json.get(extended, K.full_text)),
  };
}

/** `notice` is what lies under the record's `delete`. */
export function v1Delete(json: JsonScanner, notice: Node): DeleteDraft {
  const status = json.get(notice, K.status);
  return {
    id: requiredId(json, idNode(json, status)),
    user_id: idOf(json, json.get(status, K.user_id_str) || json.get(status, K.user_id)),
    deleted_at: timeOf(json, json.get(notice, K.timestamp_ms)),
  };
}

export function v1Text(json: JsonScanner, tweet: Node): Node {
  const extended = json.get(json.get(tweet, K.extended_tweet), K.full_text);
  return extended || json.get(tweet, K.full_text) || json.get(tweet, K.text);
}

/** The numeric ID has often been through a program that rounds it. */
function idNode(json: JsonScanner, node: Node): Node {
  return json.get(node, K.id_str) || json.get(node, K.id);
}

function quotedId(json: JsonScanner, tweet: Node): Node {
  return json.get(tweet, K.quoted_status_id_str) || json.get(tweet, K.quoted_status_id);
}

/** The API and a personal archive each have their own way to name it. */
function firstVersion(json: JsonScanner, tweet: Node): Node {
  const info = json.get(tweet, K.edit_info);
  if (!info) return json.get(json.get(tweet, K.edit_history), K.initial_tweet_id);
  return (
    json.get(json.get(info, K.edit), K.initialTweetId) ||
    json.first(json.get(json.get(info, K.initial), K.editTweetIds))
  );
}

function fullText(json: JsonScanner, tweet: Node, original: Node): Text | Text[] {
  const author = json.get(json.get(original, K.user), K.screen_name);
  const text = v1Text(json, original);
  if (isString(json, author) && isString(json, text)) return ['RT @', author, ': ', text];
  return requiredText(json, v1Text(json, tweet));
}

const NOWHERE = [null, null];

/** `coordinates` is GeoJSON, longitude first. The older `geo` is the other way round. */
function pointOf(json: JsonScanner, tweet: Node): (number | null)[] {
  const geoJson = json.get(json.get(tweet, K.coordinates), K.coordinates);
  if (geoJson) return pairOf(json, geoJson);
  const geo = json.get(json.get(tweet, K.geo), K.coordinates);
  return geo ? pairOf(json, geo).reverse() : NOWHERE;
}
