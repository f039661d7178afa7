// Our own rows, as `export` writes them in NDJSON, in JSON or for MongoDB. Their text has been decoded already.
import { type JsonScanner, type Key, Kind, type Node } from '../../kernel/json.js';
import type { DeleteDraft, Text, TweetDraft } from '../draft.js';
import { K } from '../keys.js';
import { entitiesInText } from '../text-entities.js';
import { createdAt, timeOf } from '../times.js';
import { countOf, flagOf, hasAny, idOf, isString, numberOf, requiredId, requiredText } from '../values.js';

/** The columns that are no key of a tweet as Twitter writes it. */
const OWN_KEYS = [
  ...[K.hashtags, K.top_level_hashtags, K.mentions, K.urls, K.like_count, K.country, K.longitude, K.latitude],
  ...[K.user_id, K.user_screen_name, K.user_name, K.user_followers, K.reply_to_id, K.reply_to_user_id],
  ...[K.retweet_of_id, K.retweet_of_user_id, K.retweet_of_screen_name],
  ...[K.quote_of_id, K.quote_of_user_id, K.quote_of_screen_name, K.quote_of_text],
  ...[K.reply_to_screen_name, K.user_location, K.user_verified, K.media, K.edit_of_id],
  ...[K.original_retweet_count, K.original_like_count],
];

export function isExported(json: JsonScanner, record: Node): boolean {
  if (json.get(record, K.entities) || json.get(record, K.author_id)) return false;
  return hasAny(json, record, OWN_KEYS) || !json.get(record, K.id);
}

export function exportedTweet(json: JsonScanner, row: Node): TweetDraft {
  const cell = (key: Key) => json.get(row, key);
  const id = requiredId(json, cell(K.id) || cell(K._id));
  const text = requiredText(json, cell(K.text));
  // `--select` may have left a list out.
  let inText: ReturnType<typeof entitiesInText> | undefined;
  const list = (key: Key, name: keyof ReturnType<typeof entitiesInText>): Text[] => {
    const items = json.items(cell(key));
    if (json.kind(cell(key)) === Kind.array && items.every((item) => isString(json, item))) return items;
    inText ??= entitiesInText(json.string(text) ?? '');
    return inText[name];
  };
  return {
    id,
    user_id: idOf(json, cell(K.user_id)),
    created_at: createdAt(json, cell(K.created_at), id),
    lang: cell(K.lang),
    text,
    hashtags: list(K.hashtags, 'hashtags'),
    top_level_hashtags: list(K.top_level_hashtags, 'hashtags'),
    mentions: list(K.mentions, 'mentions'),
    urls: list(K.urls, 'urls'),
    user_screen_name: cell(K.user_screen_name),
    user_name: cell(K.user_name),
    user_followers: countOf(json, cell(K.user_followers)),
    reply_to_id: idOf(json, cell(K.reply_to_id)),
    reply_to_user_id: idOf(json, cell(K.reply_to_user_id)),
    retweet_of_id: idOf(json, cell(K.retweet_of_id)),
    retweet_of_user_id: idOf(json, cell(K.retweet_of_user_id)),
    retweet_of_screen_name: cell(K.retweet_of_screen_name),
    quote_of_id: idOf(json, cell(K.quote_of_id)),
    quote_of_user_id: idOf(json, cell(K.quote_of_user_id)),
    quote_of_screen_name: cell(K.quote_of_screen_name),
    quote_of_text: cell(K.quote_of_text),
    retweet_count: countOf(json, cell(K.retweet_count)),
    like_count: countOf(json, cell(K.like_count)),
    source: cell(K.source),
    country: cell(K.country),
    longitude: numberOf(json, cell(K.longitude)),
    latitude: numberOf(json, cell(K.latitude)),
    reply_to_screen_name: cell(K.reply_to_screen_name),
    conversation_id: idOf(json, cell(K.conversation_id)),
    user_location: cell(K.user_location),
    user_verified: flagOf(json, cell(K.user_verified)),
    place: cell(K.place),
    media: json.kind(cell(K.media)) === Kind.array ? json.items(cell(K.media)) : null,
    original_retweet_count: countOf(json, cell(K.original_retweet_count)),
    original_like_count: countOf(json, cell(K.original_like_count)),
    edit_of_id: idOf(json, cell(K.edit_of_id)),
    truncated: flagOf(json, cell(K.truncated)),
    isPlain: true,
  };
}

export function exportedDelete(json: JsonScanner, row: Node): DeleteDraft {
  return {
    id: requiredId(json, json.get(row, K.id)),
    user_id: idOf(json, json.get(row, K.user_id)),
    deleted_at: timeOf(json, json.get(row, K.deleted_at)),
  };
}
