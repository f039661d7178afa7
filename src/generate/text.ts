// A post's text as a list of tokens, from which both the JSON string and its entities are written.
import type { Random } from './random.js';
import type { User } from './users.js';
import { coinedWord, EMOJI, LANGUAGES, type Language } from './vocabulary.js';
import { streamJson } from './wire.js';

type EntityKind = 'hashtags' | 'urls' | 'user_mentions' | 'media';

export interface Token {
  /** Escaped for JSON, without the quotes. */
  json: string;
  /** In code points, which is what an entity's indices count. */
  length: number;
  entity?: { kind: EntityKind; fields: string; length: number };
}

/** The made-up tags behind the common ones. Most are used once, as in the real stream. */
const RARE_HASHTAGS = 1_000_000;
const HTML_ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

export function word(text: string): Token {
  const escaped = text.replace(/[&<>]/g, (char) => HTML_ESCAPES[char]);
  return { json: streamJson(escaped).slice(1, -1), length: [...escaped].length };
}

function entity(text: string, kind: EntityKind, fields: string): Token {
  const { json, length } = word(text);
  return { json, length, entity: { kind, fields, length } };
}

export function mention({ screenName, naming }: User, punctuation = ''): Token {
  const { json, length, entity: details } = entity(`@${screenName}`, 'user_mentions', naming);
  return { json: json + punctuation, length: length + punctuation.length, entity: details };
}

export function link(path: string, site = 'example.com'): Token {
  const url = `https://t.example/${path.slice(-5)}`;
  const fields = { url, expanded_url: `https://${site}/${path}`, display_url: `${site}/${path}` };
  return entity(url, 'urls', streamJson(fields).slice(1, -1));
}

export function media(id: string, type: string): Token {
  const url = `https://t.example/${id.slice(-5)}`;
  const fields = { id_str: id, media_url_https: `https://images.example.com/media/${id}.jpg`, url, type };
  return entity(url, 'media', streamJson(fields).slice(1, -1));
}

export function sentence(text: string): Token[] {
  return text.split(' ').map((part) => (part.startsWith('#') ? hashtag(part.slice(1)) : word(part)));
}

const hashtag = (tag: string) => entity(`#${tag}`, 'hashtags', `"text":${streamJson(tag)}`);

const WORDS = new Map(LANGUAGES.map((language) => [language, language.words.map(word)]));
const EMOJI_TOKENS = EMOJI.map(word);

export function compose(language: Language, storyTag: string | undefined, random: Random): Token[] {
  const words = WORDS.get(language) ?? [];
  const length = random.chance(0.15) ? 28 + random.below(12) : 3 + random.below(12);
  const tokens = Array.from({ length }, () => words[random.rank(words.length)]);
  if (random.chance(0.25)) tokens.push(random.pick(EMOJI_TOKENS));
  if (storyTag) tokens.push(hashtag(storyTag));
  const common = language.hashtags;
  while (random.chance(0.22)) {
    const tag = random.chance(0.5)
      ? common[random.rank(common.length)]
      : coinedWord(random.rank(RARE_HASHTAGS));
    tokens.push(hashtag(tag));
  }
  if (random.chance(0.15)) tokens.push(link(`posts/${coinedWord(random.below(4096))}`));
  return tokens;
}

export function lengthOf(tokens: Token[]): number {
  return tokens.reduce((sum, token) => sum + token.length + 1, -1);
}

const ELLIPSIS = word('…');

/** The tokens that fit with an ellipsis and the ending. Entities past the cut are lost, as they really are. */
export function cut(tokens: Token[], most: number, ending: Token[] = []): Token[] {
  const kept = [...tokens];
  let length = lengthOf([...tokens, ELLIPSIS, ...ending]);
  while (length > most) length -= (kept.pop() as Token).length + 1;
  return [...kept, ELLIPSIS, ...ending];
}

/** `entities` is the value of that field, followed by the field `extended_entities` if there are media. */
export function render(tokens: Token[]): { text: string; entities: string } {
  const found = { hashtags: '', urls: '', user_mentions: '', media: '' };
  let text = '';
  let at = 0;
  for (const { json, length, entity } of tokens) {
    if (entity) {
      const comma = found[entity.kind] ? ',' : '';
      found[entity.kind] += `${comma}{${entity.fields},"indices":[${at},${at + entity.length}]}`;
    }
    text += at > 0 ? ` ${json}` : json;
    at += length + 1;
  }
  // Only the extended entities tell a video from a photo.
  const end = found.media
    ? `,"media":[${found.media.replace(/"type":"\w+"/, '"type":"photo"')}]},"extended_entities":{"media":[${found.media}]}`
    : '}';
  return {
    text: `"${text}"`,
    entities: `{"hashtags":[${found.hashtags}],"urls":[${found.urls}],"user_mentions":[${found.user_mentions}],"symbols":[]${end}`,
  };
}
