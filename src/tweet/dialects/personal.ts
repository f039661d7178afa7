// A tweet of "Download your archive". It has v1.1's shape, but its author and the rest of a long text lie in other files.
import type { JsonScanner, Node } from '../../kernel/json.js';
import type { PersonalArchive, TweetDraft } from '../draft.js';
import { decodeHtml, entitiesInText } from '../text-entities.js';
import { v1Text, v1Tweet } from './v1.js';

/** A reply's text starts with the names that it is addressed to, which its note leaves out. */
const ADDRESSEES = /^(?:@\w+ )*/;

/** Links are shortened in a tweet and not in its note, so the two are compared only up to the first. */
const startOf = (text: string) =>
  text
    .replace(ADDRESSEES, '')
    .split(/https?:|…/)[0]
    .slice(0, 40)
    .trim();

export function personalTweet(
  json: JsonScanner,
  record: Node,
  { author, notes }: PersonalArchive,
): TweetDraft {
  const draft = v1Tweet(json, record, author);
  // A note has an ID of its own, and is known only by its time, which may fall in the next second.
  const near = [0, -1000, 1000].flatMap((offset) => notes.get(draft.created_at + offset) ?? []);
  if (near.length === 0) return draft;
  const short = decodeHtml(json.string(v1Text(json, record)) ?? '');
  const note = near.find(
    ({ text }) => short.includes('…') && decodeHtml(text).replace(ADDRESSEES, '').startsWith(startOf(short)),
  );
  if (!note) return draft;

  const addressees = ADDRESSEES.exec(short)?.[0] ?? '';
  const opening = ADDRESSEES.exec(note.text)?.[0] ?? '';
  const text =
    (addressees.endsWith(opening) ? addressees.slice(0, addressees.length - opening.length) : addressees) +
    note.text;
  const { hashtags, mentions, urls } = entitiesInText(decodeHtml(text));
  return {
    ...draft,
    text,
    hashtags,
    mentions,
    urls: note.urls.length > 0 ? note.urls : urls,
    truncated: false,
  };
}
