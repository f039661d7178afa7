// Tells each record's dialect from its keys, and hands it to that dialect's mapping. docs/dialects.md has the rules.
import { type JsonScanner, Kind, type Node } from '../../kernel/json.js';
import { BadRecord, type Origin, type Output, type TweetDraft } from '../draft.js';
import { K } from '../keys.js';
import { LEAST_SNOWFLAKE } from '../times.js';
import { wholeOf } from '../values.js';
import { exportedDelete, exportedTweet, isExported } from './exported.js';
import { gnipDelete, gnipTweet, isGnip } from './gnip.js';
import { isDirectMessage, isNotice } from './notices.js';
import { v1Delete, v1Text, v1Tweet } from './v1.js';
import { complianceDelete, type Included, includedIn, isV2, v2Delete, v2Tweet } from './v2.js';

interface Context extends Origin {
  included?: Included;
}

const NOTHING_INCLUDED: Included = () => 0;

/** False if the record is of no kind that we know. One that gives no output is a notice. */
export function mapRecord(json: JsonScanner, record: Node, output: Output, context: Context): boolean {
  const deletion = json.get(record, K.delete);
  if (json.get(deletion, K.status)) output.delete(v1Delete(json, deletion));
  else if (context.table === 'tweets') output.tweet(exportedTweet(json, record));
  else if (context.table === 'deletes') output.delete(exportedDelete(json, record));
  else if (!v1Text(json, record)) return mapTextless(json, record, output, context);
  else if (!isDirectMessage(json, record)) {
    const tweet = tweetOf(json, record, context);
    if (!tweet) return mapTextless(json, record, output, context);
    output.tweet(tweet);
  }
  return true;
}

/** For a record with a text. Undefined if nothing else about it says that it is a tweet. */
function tweetOf(json: JsonScanner, record: Node, { author, included }: Context): TweetDraft | undefined {
  if (json.get(record, K.id_str)) return v1Tweet(json, record, author);
  const id = json.get(record, K.id) || json.get(record, K._id);
  if (!id) return undefined;
  if (json.get(json.get(record, K.user), K.screen_name)) return v1Tweet(json, record);

  const isNumber = /^("?|\{\s*"\$number\w+"\s*:\s*")\d[\d.e+]*("|$)/i.test(json.source(id));
  if (isNumber && isV2(json, record) && !isExported(json, record))
    return v2Tweet(json, record, included ?? NOTHING_INCLUDED);
  const hasTime = json.get(record, K.created_at) !== 0 || wholeOf(json, id) >= LEAST_SNOWFLAKE;
  if (!isNumber || !hasTime) return undefined;
  return isExported(json, record) ? exportedTweet(json, record) : v1Tweet(json, record, author);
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
  } else return mapWrapper(json, record, output, context) || isNotice(json, record);
  return true;
}

/** A response, or an array, that holds one record or many. A bad one among them costs only itself. */
function mapWrapper(json: JsonScanner, record: Node, output: Output, context: Context): boolean {
  const held =
    json.kind(record) === Kind.array
      ? record
      : json.get(record, K.data) ||
        json.get(record, K.statuses) ||
        json.get(record, K.results) ||
        json.get(record, K.tweet);
  const inner = { ...context, included: includedIn(json, json.get(record, K.includes)) };
  if (json.kind(held) !== Kind.array) return held !== 0 && mapRecord(json, held, output, inner);

  const items = json.items(held);
  const unknown: number[] = [];
  for (const [at, item] of items.entries()) {
    try {
      if (!mapRecord(json, item, output, inner)) unknown.push(at);
    } catch (error) {
      if (!(error instanceof BadRecord)) throw error;
      output.bad(`in item ${at + 1} of ${items.length}, ${error.message}`);
    }
  }
  if (items.length > 0 && unknown.length === items.length) return false;
  for (const at of unknown)
    output.bad(`item ${at + 1} of ${items.length} is no kind of tweet that oldnews knows`);
  return true;
}
