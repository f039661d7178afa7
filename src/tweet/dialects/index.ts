// Tells each JSON record's dialect from its keys, and hands it to that dialect's mapping. The API's dialects and our
// own are read straight from the scanner. All other JSON goes to `other.ts`. docs/dialects.md has the rules.
import { type JsonScanner, Kind, type Node } from '../../kernel/json.js';
import type { Origin, Output, TweetDraft } from '../draft.js';
import { K } from '../keys.js';
import { parseLiteral, type Structure } from '../table/literal.js';
import { hasAny } from '../values.js';
import { exportedTweet } from './exported.js';
import { gnipDelete, gnipTweet, isGnip } from './gnip.js';
import { isDirectMessage, isNotice } from './notices.js';
import { eachItem, type OtherJson } from './other.js';
import { personalTweet } from './personal.js';
import { v1Delete, v1Text, v1Tweet } from './v1.js';
import { complianceDelete, type Included, includedIn, isV2, v2Delete, v2Tweet } from './v2.js';

export interface Context extends Origin {
  other: OtherJson;
  /** The `includes` of the response that the record is in. */
  includes?: Included;
  /** Fields that the record's wrapper holds for it. */
  around?: Structure;
}

const NOTHING_INCLUDED: Included = () => 0;

/** The API nests these. At the top of a record they show that some program has flattened it. */
const FLAT_KEYS = [
  K.screen_name,
  K.username,
  K.from_user,
  K.user_id,
  K['user.screen_name'],
  K['public_metrics.like_count'],
];

/** The keys under which a response, or a program's own file, holds one record or many. */
const WRAPPERS = [
  K.data,
  K.statuses,
  K.results,
  K.tweet,
  K.tweets,
  K._source,
  K.hits,
  K.items,
  K.rows,
  K.doc,
  K.posts,
  K.feed,
];

/** False if the record is of no kind that we know. One that gives no output is a notice. */
export function mapRecord(json: JsonScanner, record: Node, output: Output, context: Context): boolean {
  const deletion = json.get(record, K.delete);
  if (json.get(deletion, K.status)) output.delete(v1Delete(json, deletion));
  else if (!v1Text(json, record)) return mapTextless(json, record, output, context);
  else if (!isDirectMessage(json, record)) {
    const tweet = tweetOf(json, record, context);
    if (!tweet) return mapTextless(json, record, output, context);
    output.tweet(tweet);
  }
  return true;
}

/** For a record with a text. Undefined unless it has the very shape of a dialect that the scanner can read. */
function tweetOf(json: JsonScanner, record: Node, context: Context): TweetDraft | undefined {
  const hasId = json.get(record, K.id_str) || json.get(record, K.id) || json.get(record, K._id);
  if (!hasId) return undefined;
  if (json.get(json.get(record, K.user), K.screen_name)) return v1Tweet(json, record);
  if (context.archive) return personalTweet(json, record, context.archive);
  if (json.get(record, K.top_level_hashtags)) return exportedTweet(json, record);
  if (context.included || (!context.includes && hasAny(json, record, FLAT_KEYS))) return undefined;
  if (json.get(record, K.id_str) || !(context.includes || isV2(json, record))) return undefined;
  return v2Tweet(json, record, context.includes ?? NOTHING_INCLUDED);
}

function mapTextless(json: JsonScanner, record: Node, output: Output, context: Context): boolean {
  const deletion = json.get(record, K.delete);
  const action = json.get(record, K.id) && json.get(record, K.reason) && json.get(record, K.action);
  if (isGnip(json, record)) {
    const verb = json.string(json.get(record, K.verb));
    if (verb === 'post' || verb === 'share') output.tweet(gnipTweet(json, record));
    else if (verb === 'delete') output.delete(gnipDelete(json, record));
  } else if (json.get(deletion, K.tweet)) output.delete(v2Delete(json, deletion));
  else if (json.string(action) === 'delete') {
    // This one asks that the tweet's place be deleted, not the tweet.
    if (json.string(json.get(record, K.reason)) !== 'scrub_geo')
      output.delete(complianceDelete(json, record));
  } else {
    const held = heldIn(json, record);
    const isEmpty = json.kind(held) === Kind.array && !json.first(held);
    return (
      (held !== 0 && !isEmpty && mapWrapper(json, record, held, output, context)) ||
      (json.kind(record) === Kind.object &&
        context.other.read(parseLiteral(json.source(record)), context.around)) ||
      isEmpty ||
      isNotice(json, record)
    );
  }
  return true;
}

function heldIn(json: JsonScanner, record: Node): Node {
  const isNested = (node: Node) => json.kind(node) === Kind.object || json.kind(node) === Kind.array;
  const held =
    json.kind(record) === Kind.array ? record : WRAPPERS.map((key) => json.get(record, key)).find(isNested);
  // Beside `users`, the `tweets` are those that a response included, and are not rows.
  return !held || (held === json.get(record, K.tweets) && json.get(record, K.users)) ? 0 : held;
}

function mapWrapper(json: JsonScanner, record: Node, held: Node, output: Output, context: Context): boolean {
  const includes = json.get(record, K.includes);
  const inner = {
    ...context,
    includes: includes ? includedIn(json, includes) : undefined,
    // Elasticsearch keeps a document's ID outside it.
    around: held === json.get(record, K._source) ? { _id: json.string(json.get(record, K._id)) } : undefined,
  };
  if (json.kind(held) !== Kind.array) return mapRecord(json, held, output, inner);
  return eachItem(json.items(held), output, (item) => mapRecord(json, item, output, inner));
}
