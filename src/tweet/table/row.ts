// A row of a table as a tweet. JSON that is in no dialect of the API is read as such rows too.
//
// `names.ts` lists what columns are called, and a Mapping finds them in one header. This file then reads each row,
// with `identity.ts` for its ID and time, `cells.ts` for other values and `repair.ts` for text. `survey.ts` learns
// beforehand what only a whole column can show.
import { TWEET_COLUMNS } from '../columns.js';
import { BadRecord, type DeleteDraft, SPOILED, type Spoiled, type Tally, type TweetDraft } from '../draft.js';
import { decodeHtml, entitiesInText, retweetInText } from '../text-entities.js';
import { LEAST_SNOWFLAKE } from '../times.js';
import {
  countOf,
  countryOf,
  degreesOf,
  flagOf,
  handleOf,
  itemsOf,
  labelOf,
  languageOf,
  linksOf,
  mediaOf,
  namesOf,
  pairOf,
  scalarOf,
} from './cells.js';
import { Identifier } from './identity.js';
import { idOf, madeId, permalinkOf } from './ids.js';
import { parseLiteral } from './literal.js';
import type { Lead, Mapping, Row } from './mapping.js';
import { FIELDS, type Field, ITEM_KEYS } from './names.js';
import type { Habits } from './options.js';
import { repaired } from './repair.js';
import { readTime } from './times.js';

/** How the API's 140-character form of a longer tweet ends. */
const CUT = /^.{90,140}… https:\/\/t\.co\/\w+$/su;

/** Other columns are made from these, so they are read even when they are not wanted. */
const NEEDED: Field[] = [
  'id',
  'created_at',
  'text',
  'hashtags',
  'user_id',
  'user_screen_name',
  'retweet_of_id',
  'retweet_of_screen_name',
  'truncated',
];

const keysOf = ITEM_KEYS as Required<typeof ITEM_KEYS>;
const tagsIn = (value: unknown) => namesOf(value, keysOf.hashtags);
const mentionsIn = (value: unknown) => namesOf(value, keysOf.mentions);
const linksIn = (value: unknown) => linksOf(value, keysOf.urls);
const mediaIn = (value: unknown) => mediaOf(value, keysOf.media);
const asWritten = (value: unknown) => (typeof value === 'string' ? value : null);
const filledScalar = (value: unknown) => scalarOf(value) || null;

export class RowReader {
  private readonly habits: Habits;
  private readonly identifier: Identifier;
  private readonly leads: Mapping['leads'];

  constructor(
    readonly mapping: Mapping,
    habits: Habits,
    private readonly tally: Tally,
  ) {
    const { wanted, isExported, hasRoundedIds, textForm, dateOrder, timezone } = habits;
    // A spread object has a new shape each time, and the code that reads it for every row would be compiled again.
    this.habits = { wanted, isExported, hasRoundedIds, textForm, dateOrder, timezone };
    const isSkipped = (field: Field) =>
      wanted && field in TWEET_COLUMNS && !wanted.includes(field) && !NEEDED.includes(field);
    this.leads = Object.fromEntries(
      FIELDS.map((field) => [field, isSkipped(field) ? [] : mapping.leads[field]]),
    ) as Mapping['leads'];
    this.identifier = new Identifier(mapping, this.habits, tally);
  }

  /** Unlike a table's row, a JSON record has no header to vouch for it, so its values must look right too. */
  isTweet(row: Row): boolean {
    const { mapping, leads } = this;
    mapping.row = row;
    const isId = (value: unknown) => {
      const id = idOf(value);
      return typeof id === 'number' || (typeof id === 'bigint' && id >= LEAST_SNOWFLAKE) || null;
    };
    return (
      mapping.first(leads.text, asWritten) !== null &&
      (mapping.names.includes('id_str') ||
        (mapping.first(leads.created_at, filledScalar) ??
          mapping.first(leads.id, isId) ??
          mapping.first(leads.permalink, permalinkOf)) !== null)
    );
  }

  tweet(row: Row): TweetDraft {
    const { mapping } = this;
    mapping.row = row;
    const { leads, sideId } = this;
    const { isExported, wanted } = this.habits;
    const label = (list: Lead[], read = labelOf) => mapping.first(list, isExported ? asWritten : read) ?? 0;
    const { id: writtenId, time, linkedAuthor } = this.identifier.identify();

    const type = mapping.first(leads.tweet_type, labelOf)?.toLowerCase() ?? '';
    const [isRetweet, isQuote] = [type.startsWith('retweet'), type.startsWith('quote')];
    const either = (own: Lead[], isIt: boolean, shared: Lead[]) => (isIt && own.length === 0 ? shared : own);
    const retweeted = label(
      either(leads.retweet_of_screen_name, isRetweet, leads.referenced_screen_name),
      handleOf,
    );
    const retweetOfId = mapping.first(either(leads.retweet_of_id, isRetweet, leads.referenced_id), sideId);

    const own = this.text(leads.text) ?? '';
    const named = retweetInText(own);
    const original = this.text(leads.retweet_of_text);
    const author = retweeted || named?.name;
    // As in the other dialects, a retweet's text is the original's, whole, after the name of its author.
    const text = author && !isExported && (original || !named) ? `RT @${author}: ${original || own}` : own;
    let inText: ReturnType<typeof entitiesInText> | undefined;
    const list = (name: keyof NonNullable<typeof inText>, read: typeof tagsIn) => {
      if (name !== 'hashtags' && wanted?.includes(name) === false) return [];
      const listed = mapping.first(leads[name], isExported ? (value) => itemsOf(value, [], /\S+/g) : read);
      // Some tools list only what lies in the first 280 characters of a long post.
      if (listed && (isExported || (original || own).length <= 280 || name === 'urls')) return listed;
      inText ??= entitiesInText(isExported ? own : decodeHtml(original || own));
      return listed && listed.length >= inText[name].length ? listed : inText[name];
    };
    const hashtags = list('hashtags', tagsIn);

    const isLinkedById = linkedAuthor !== undefined && /^\d+$/.test(linkedAuthor);
    const writtenHandle = label(leads.user_screen_name, handleOf);
    const handle = writtenHandle !== 0 || isLinkedById ? writtenHandle : (linkedAuthor ?? 0);
    const writtenUserId = mapping.first(leads.user_id, sideId);
    const userId = typeof writtenUserId !== 'bigint' && isLinkedById ? sideId(linkedAuthor) : writtenUserId;
    const id = writtenId ?? madeId(time, handle || (typeof userId === 'bigint' ? String(userId) : ''), text);
    if (writtenId === null) this.tally.madeIds++;
    const firstId = mapping.first(leads.edit_of_id, this.firstVersion);
    const [longitude, latitude] = this.point();
    const isFlagged = isRetweet || retweetOfId === SPOILED || mapping.first(leads.is_retweet, flagOf);
    const body = original || own;
    const saysCut = mapping.first(leads.truncated, flagOf);
    return {
      id,
      user_id: userId,
      created_at: time,
      lang: label(leads.lang, languageOf),
      text,
      hashtags,
      top_level_hashtags: mapping.first(leads.top_level_hashtags, tagsIn) ?? hashtags,
      mentions: list('mentions', mentionsIn),
      urls: list('urls', linksIn),
      user_screen_name: handle,
      user_name: label(leads.user_name, this.phrase),
      user_followers: mapping.first(leads.user_followers, countOf),
      reply_to_id: mapping.first(leads.reply_to_id, sideId),
      reply_to_user_id: mapping.first(leads.reply_to_user_id, sideId),
      retweet_of_id: retweetOfId,
      retweet_of_user_id: mapping.first(
        either(leads.retweet_of_user_id, isRetweet, leads.referenced_user_id),
        sideId,
      ),
      // An empty name marks a retweet of someone unknown.
      retweet_of_screen_name:
        author ?? (retweeted === '' || (isFlagged && typeof retweetOfId !== 'bigint') ? '' : 0),
      quote_of_id: mapping.first(either(leads.quote_of_id, isQuote, leads.referenced_id), sideId),
      quote_of_user_id: mapping.first(
        either(leads.quote_of_user_id, isQuote, leads.referenced_user_id),
        sideId,
      ),
      quote_of_screen_name: label(
        either(leads.quote_of_screen_name, isQuote, leads.referenced_screen_name),
        handleOf,
      ),
      quote_of_text: this.text(leads.quote_of_text) ?? 0,
      retweet_count: mapping.first(leads.retweet_count, countOf),
      like_count: mapping.first(leads.like_count, countOf),
      source: label(leads.source),
      country: label(leads.country, countryOf),
      longitude,
      latitude,
      reply_to_screen_name: label(leads.reply_to_screen_name, handleOf),
      conversation_id: mapping.first(leads.conversation_id, sideId),
      user_location: label(leads.user_location, this.phrase),
      user_verified: mapping.first(leads.user_verified, flagOf),
      place: label(leads.place, this.phrase),
      media: mapping.first(leads.media, isExported ? (value) => itemsOf(value, [], /\S+/g) : mediaIn),
      original_retweet_count: mapping.first(leads.original_retweet_count, countOf),
      original_like_count: mapping.first(leads.original_like_count, countOf),
      edit_of_id: firstId === id ? null : firstId,
      // The flag is about the short text, and stays set where the file has the full one too.
      truncated: isExported
        ? saysCut
        : body.includes('…') &&
          ((!original && named?.isCut) || CUT.test(body) || (saysCut === true && body.length <= 160)),
      isPlain: isExported,
    };
  }

  delete(row: Row): DeleteDraft {
    const { mapping } = this;
    mapping.row = row;
    const id = mapping.first(this.leads.id, idOf);
    if (typeof id !== 'bigint') throw new BadRecord('it has no exact ID');
    const { time } = readTime(mapping.first(this.leads.deleted_at, filledScalar) ?? '');
    return {
      id,
      user_id: mapping.first(this.leads.user_id, this.sideId),
      deleted_at: Number.isNaN(time) ? null : time,
    };
  }

  private readonly sideId = (value: unknown): bigint | null | Spoiled => {
    const id = idOf(value, this.habits.hasRoundedIds);
    // Zero is one more way to write "none".
    return typeof id === 'number' ? SPOILED : id === 0n && !this.habits.isExported ? null : id;
  };

  private readonly firstVersion = (value: unknown) =>
    this.sideId(itemsOf(value, [], /\d[\d.,e+]*\d|\d/gi)?.[0] ?? value);

  /** Text that a person wrote, other than the tweet's own. */
  private readonly phrase = (value: unknown): string | null => {
    const text = labelOf(value);
    return text && repaired(this.decoded(text));
  };

  private decoded(text: string): string {
    const { textForm } = this.habits;
    if (textForm === 'json') return asWritten(text[0] === '"' && parseLiteral(text)) ?? text;
    if (textForm === 'backslash') return text.replaceAll('\\n', '\n');
    return textForm === 'crlf' && text.includes('\r') ? text.replace(/\r+\n?/g, '\n') : text;
  }

  /** A tool's "full" text is sometimes the shorter of two, so a later one that carries on from it is taken. */
  private text(leads: Lead[]): string | null {
    const { mapping } = this;
    if (leads.length === 0) return null;
    if (this.habits.isExported) return mapping.first(leads, asWritten);
    let best: string | null = null;
    let missing: string | null = null;
    for (const lead of leads) {
      const value = mapping.valueOf(lead);
      const text = typeof value === 'number' ? String(value) : asWritten(value);
      if (!text) continue;
      if (text.length <= 4 && scalarOf(text) === '') missing = text;
      else if (best === null || carriesOn(best, text)) {
        best = text;
        lead.isUsed = true;
      }
    }
    // `NA` is how R writes that a column has no text, but a tweet with no other text may really say so.
    if (best === null) return leads === this.leads.text ? missing : null;
    const decoded = this.decoded(best);
    const mended = repaired(decoded);
    if (mended !== decoded && leads === this.leads.text) this.tally.repairedTexts++;
    return mended;
  }

  private point(): (number | null | Spoiled)[] {
    const { leads, mapping } = this;
    const longitude = mapping.first(leads.longitude, degreesOf);
    const latitude = mapping.first(leads.latitude, degreesOf);
    if (longitude !== null || latitude !== null) return [longitude, latitude];
    return (
      mapping.first(leads.lon_lat, pairOf) ?? mapping.first(leads.lat_lon, pairOf)?.reverse() ?? [null, null]
    );
  }
}

function carriesOn(cut: string, text: string): boolean {
  return cut.length >= 200 && text.length > cut.length && text.startsWith(cut.slice(0, 100));
}
