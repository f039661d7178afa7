// A post as a v1.1 tweet object. It is written from templates, several times faster than JSON.stringify.
import { cut, lengthOf, link, render, type Token } from './text.js';
import type { User } from './users.js';
import type { Language, PLACES } from './vocabulary.js';
import { idFields, streamJson, streamTime } from './wire.js';

export interface Post {
  id: string;
  time: number;
  user: User;
  language: Language;
  tokens: Token[];
  retweets: number;
  retweetOf?: Post;
  quoteOf?: Post;
  replyTo?: Post;
  place?: (typeof PLACES)[number];
}

const CLASSIC_LENGTH = 140;

/** A tweet as the stream sends it. */
export function tweetLine(post: Post): string {
  return `{${fieldsOf({ ...post, retweets: 0 })},"timestamp_ms":"${post.time}"}`;
}

function fieldsOf(post: Post, embedsQuote = true): string {
  const { id, time, user, retweetOf, replyTo, retweets } = post;
  const quoteOf = (retweetOf ?? post).quoteOf;
  const { text, entities, extended } = textOf(post);
  return (
    `"created_at":"${streamTime(time)}",${idFields('id', id)},"text":${text},"source":${user.client},` +
    `"truncated":${extended !== ''},${idFields('in_reply_to_status_id', replyTo?.id)},` +
    `${idFields('in_reply_to_user_id', replyTo?.user.id)},` +
    `"in_reply_to_screen_name":${replyTo ? `"${replyTo.user.screenName}"` : null},` +
    `"user":${user.json},${placeFields(post)},"contributors":null,` +
    (retweetOf ? `"retweeted_status":{${fieldsOf(retweetOf)}},` : '') +
    (quoteOf ? `${idFields('quoted_status_id', quoteOf.id)},` : '') +
    // Twitter embeds one level of quotes, and gives only the ID of the next.
    (quoteOf && embedsQuote ? `"quoted_status":{${fieldsOf(quoteOf, false)}},` : '') +
    `"is_quote_status":${quoteOf !== undefined},${extended}"quote_count":${retweets >> 3},` +
    `"reply_count":${retweets >> 2},"retweet_count":${retweets},"favorite_count":${3 * retweets},` +
    `"entities":${entities},"favorited":false,"retweeted":false,"filter_level":"low","lang":"${post.language.code}"`
  );
}

/** A long retweet is just cut. Any other long tweet is cut, and whole again under `extended_tweet`. */
function textOf({ id, tokens, retweetOf }: Post): { text: string; entities: string; extended: string } {
  const length = lengthOf(tokens);
  if (length <= CLASSIC_LENGTH) return { ...render(tokens), extended: '' };
  if (retweetOf) return { ...render(cut(tokens, CLASSIC_LENGTH)), extended: '' };
  const { text, entities } = render(tokens);
  return {
    ...render(cut(tokens, CLASSIC_LENGTH, [link(`i/web/status/${id}`)])),
    extended: `"extended_tweet":{"full_text":${text},"display_text_range":[0,${length}],"entities":${entities}},`,
  };
}

function placeFields({ place }: Post): string {
  if (!place) return '"geo":null,"coordinates":null,"place":null';
  const { name, country, code, longitude, latitude } = place;
  return streamJson({
    geo: { type: 'Point', coordinates: [latitude, longitude] },
    coordinates: { type: 'Point', coordinates: [longitude, latitude] },
    place: { place_type: 'city', name, full_name: `${name}, ${country}`, country_code: code, country },
  }).slice(1, -1);
}
