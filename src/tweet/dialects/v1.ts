// API v1.1, from the stream or from REST, in every year's form.
import { type JsonScanner, Kind, type Node } from '../../kernel/json.js';
import { BadRecord, type DeleteDraft, type Text, type TweetDraft } from '../draft.js';
import { K } from '../keys.js';
import { countOf, filled, idOf, numberOf, pluck, requiredId, timeOf } from '../values.js';

export function isV1Tweet(json: JsonScanner, record: Node): boolean {
  return idNode(json, record) !== 0 && textOf(json, record) !== 0;
}

export function v1Tweet(json: JsonScanner, tweet: Node): TweetDraft {
  const user = json.get(tweet, K.user);
  const original = json.get(tweet, K.retweeted_status);
  const originalUser = json.get(original, K.user);
  // A retweet's own text and entities are cut to 140 characters.
  const body = textOf(json, original) ? original : tweet;
  const entities = json.get(json.get(body, K.extended_tweet), K.entities) || json.get(body, K.entities);
  const quoted = json.get(body, K.quoted_status) || json.get(tweet, K.quoted_status);
  const quotedUser = json.get(quoted, K.user);
  const [longitude, latitude] = pointOf(json, tweet);
  return {
    id: requiredId(json, idNode(json, tweet)),
    user_id: idOf(json, idNode(json, user)),
    created_at: timeOf(json, json.get(tweet, K.created_at)),
    lang: json.get(tweet, K.lang),
    text: fullText(json, tweet, original),
    hashtags: pluck(json, json.get(entities, K.hashtags), K.text),
    top_level_hashtags: pluck(json, json.get(json.get(tweet, K.entities), K.hashtags), K.text),
    mentions: pluck(json, json.get(entities, K.user_mentions), K.screen_name),
    urls: pluck(json, json.get(entities, K.urls), K.expanded_url, K.url),
    user_screen_name: json.get(user, K.screen_name),
    user_name: json.get(user, K.name),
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
    retweet_of_screen_name: json.get(originalUser, K.screen_name),
    quote_of_id: idOf(json, idNode(json, quoted) || quotedId(json, body) || quotedId(json, tweet)),
    quote_of_user_id: idOf(json, idNode(json, quotedUser)),
    quote_of_screen_name: json.get(quotedUser, K.screen_name),
    quote_of_text: textOf(json, quoted),
    retweet_count: countOf(json, json.get(tweet, K.retweet_count)),
    like_count: countOf(json, json.get(tweet, K.favorite_count)),
    source: json.get(tweet, K.source),
    country: filled(json, json.get(json.get(tweet, K.place), K.country_code)),
    longitude,
    latitude,
  };
}

/** `notice` is what lies under the record's `delete`. */
export function v1Delete(json: JsonScanner, notice: Node): DeleteDraft {
  const status = json.get(notice, K.status);
  return {
    id: requiredId(json, idNode(json, status)),
    user_id: idOf(json, json.get(status, K.user_id_str) || json.get(status, K.user_id)),
    deleted_at: millisOf(json, json.get(notice, K.timestamp_ms)),
  };
}

const LAST_TIME = Date.UTC(10_000, 0);

function millisOf(json: JsonScanner, node: Node): number | null {
  const millis = node ? Number(json.digits(node)) : -1;
  return millis >= 0 && millis < LAST_TIME ? millis : null;
}

/** The numeric ID has often been through a program that rounds it. */
function idNode(json: JsonScanner, node: Node): Node {
  return json.get(node, K.id_str) || json.get(node, K.id);
}

function quotedId(json: JsonScanner, tweet: Node): Node {
  return json.get(tweet, K.quoted_status_id_str) || json.get(tweet, K.quoted_status_id);
}

function textOf(json: JsonScanner, tweet: Node): Node {
  const extended = json.get(json.get(tweet, K.extended_tweet), K.full_text);
  return extended || json.get(tweet, K.full_text) || json.get(tweet, K.text);
}

function fullText(json: JsonScanner, tweet: Node, original: Node): Text | Text[] {
  const isString = (node: Node) => json.kind(node) === Kind.string;
  const author = json.get(json.get(original, K.user), K.screen_name);
  if (isString(author) && isString(textOf(json, original)))
    return ['RT @', author, ': ', textOf(json, original)];
  if (!isString(textOf(json, tweet))) throw new BadRecord("the tweet's text is not a string");
  return textOf(json, tweet);
}

/** `coordinates` is GeoJSON, longitude first. The older `geo` is the other way round. */
function pointOf(json: JsonScanner, tweet: Node): (number | null)[] {
  const geoJson = json.get(json.get(tweet, K.coordinates), K.coordinates);
  const first = json.first(geoJson || json.get(json.get(tweet, K.geo), K.coordinates));
  const point = [numberOf(json, first), numberOf(json, json.next(first))];
  if (point.includes(null)) return [null, null];
  return geoJson ? point : point.reverse();
}
