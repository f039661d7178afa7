// A tweet's hashtags, mentions and URLs: as Twitter listed them, or failing that as it would have.
import type { JsonScanner, Key, Node } from '../kernel/json.js';
import type { Text } from './draft.js';
import { K } from './keys.js';
import { decodeHtml, entitiesInText, retweetInText } from './text-entities.js';
import { filled, isString } from './values.js';

export interface Entities {
  hashtags: Text[];
  mentions: Text[];
  urls: Text[];
}

/** Reads v1.1's names and v2's. `text` counts only if there are no `entities` at all. */
export function entitiesOf(json: JsonScanner, entities: Node, text: Node): Entities {
  if (!entities) return entitiesInText(decodeHtml(json.string(text) ?? ''));
  const mentions = json.get(entities, K.user_mentions) || json.get(entities, K.mentions);
  return {
    hashtags: hashtagsOf(json, entities, text),
    mentions: pluck(json, mentions, K.screen_name, K.username),
    urls: pluck(json, json.get(entities, K.urls), K.expanded_url, K.url),
  };
}

export function hashtagsOf(json: JsonScanner, entities: Node, text: Node): Text[] {
  if (!entities) return entitiesOf(json, entities, text).hashtags;
  return pluck(json, json.get(entities, K.hashtags), K.text, K.tag);
}

/** The type of each picture or video. Only the extended entities list more than one, or tell a video from a photo. */
export function mediaOf(json: JsonScanner, extended: Node, entities: Node): Text[] | null {
  const list = json.get(extended, K.media) || json.get(entities, K.media);
  if (!list) return entities ? [] : null;
  return json.items(list).map((item) => filled(json, json.get(item, K.type)) || 'photo');
}

/** What a text that begins `RT @name:` says of itself. Twitter ends it with an ellipsis where it cut it. */
export function retweetIn(json: JsonScanner, text: Node): { name: string; isCut: boolean } | undefined {
  return json.startsWith(text, 'RT ') ? retweetInText(json.string(text) as string) : undefined;
}

/** From each item of an array, the string under `key`, or else under `fallback`. */
function pluck(json: JsonScanner, array: Node, key: Key, fallback: Key): Node[] {
  const strings: Node[] = [];
  for (let item = json.first(array); item; item = json.next(item)) {
    const node = json.get(item, key) || json.get(item, fallback);
    if (isString(json, node)) strings.push(node);
  }
  return strings;
}
