// Records that belong among tweets and are not stored: a stream's news of itself, errors, counts, private messages.
import { type JsonScanner, Kind, type Node } from '../../kernel/json.js';
import { K, NOTICE_NAMES, USER_EVENT_NAMES } from '../keys.js';
import { hasAny } from '../values.js';

const NOTICE_KEYS = [
  ...[...NOTICE_NAMES, ...USER_EVENT_NAMES].map((name) => K[name]),
  ...[K.delete, K.info, K.warn, K.error, K.withheld, K.drop, K.undrop, K.tweet_edit],
];
const NESTED: number[] = [Kind.object, Kind.array];
const PROBLEM = /^https:\/\/api\.(twitter|x)\.com\/2\/problems\/|^about:blank$/;

/** It has an ID, a time and a text, just as a tweet does. */
export function isDirectMessage(json: JsonScanner, record: Node): boolean {
  return json.get(record, K.sender_id) !== 0 || json.get(record, K.event_type) !== 0;
}

/** Other programs' logs use the same words, so the value's shape counts too. */
export function isNotice(json: JsonScanner, record: Node): boolean {
  return (
    NOTICE_KEYS.some((key) => NESTED.includes(json.kind(json.get(record, key)))) ||
    (json.get(record, K.event) !== 0 && json.get(json.get(record, K.source), K.screen_name) !== 0) ||
    json.get(record, K.tweet_count) !== 0 ||
    hasAny(json, json.get(record, K.meta), [K.result_count, K.total_tweet_count]) ||
    PROBLEM.test(json.string(json.get(record, K.type)) ?? '') ||
    // A response's `includes`, saved apart from it, and a page of a web timeline with no tweets on it.
    hasAny(json, json.first(json.get(record, K.users)), [K.username]) ||
    (json.get(record, K.data) !== 0 && /"instructions"\s*:\s*\[/.test(json.source(record)))
  );
}
