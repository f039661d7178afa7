// Tells each record's dialect from its keys, and hands it to that dialect's mapping.
import type { JsonScanner, Node } from '../../kernel/json.js';
import type { Output } from '../draft.js';
import { K, NOTICE_NAMES } from '../keys.js';
import { isV1Tweet, v1Delete, v1Tweet } from './v1.js';

const NOTICE_KEYS = [K.delete, ...NOTICE_NAMES.map((name) => K[name])];

/** False if the record is of no kind that we know. One that gives no output is a notice. */
export function mapRecord(json: JsonScanner, record: Node, output: Output): boolean {
  const deletion = json.get(record, K.delete);
  if (json.get(deletion, K.status)) output.delete(v1Delete(json, deletion));
  else if (isV1Tweet(json, record)) output.tweet(v1Tweet(json, record));
  else return NOTICE_KEYS.some((key) => json.get(record, key));
  return true;
}
