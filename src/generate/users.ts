// Made-up accounts. Each follows from its number alone, so it is the same wherever it appears.
import { DAY } from '../time.js';
import { Random } from './random.js';
import { CLIENTS, coinedWord, LANGUAGES, type Language, PLACES } from './vocabulary.js';
import { compact, idFields, SNOWFLAKE_EPOCH, snowflake, streamJson, streamTime } from './wire.js';

export interface User {
  id: string;
  screenName: string;
  language: Language;
  /** The `source` of its tweets, as JSON. */
  client: string;
  /** The fields that name it in a mention. */
  naming: string;
  json: string;
}

const POPULATION = 20_000;
/** The busiest accounts, which are verified, and have names that an example can use. */
const WELL_KNOWN = ['example_news', 'example_space', 'example_cafe', 'example_city', 'example_fc'];
/** People write what they like as their location. */
const LOCATIONS = [
  ...PLACES.flatMap(({ name, country }) => [name, `${name}, ${country}`, country]),
  'Earth',
  'at home',
  '東京',
];
const LANGUAGE_LOTS = LANGUAGES.flatMap((language) => Array<Language>(language.weight).fill(language));

export class Users {
  private readonly known = new Map<number, User>();

  constructor(private readonly random: Random) {}

  /** A few accounts make much of the noise. */
  draw(): User {
    const { random, known } = this;
    const number = random.chance(0.3) ? random.rank(POPULATION) : random.below(POPULATION);
    const user = known.get(number) ?? userOf(number);
    known.set(number, user);
    return user;
  }
}

function userOf(number: number): User {
  const random = new Random(number);
  const language = random.pick(LANGUAGE_LOTS);
  // Half of the IDs are too large for a double, as those of newer accounts are.
  const id =
    number % 2
      ? String(10_000_019 + 7919 * number)
      : snowflake(SNOWFLAKE_EPOCH + 2000 * DAY + number, number);
  const screenName = WELL_KNOWN[number] ?? `${coinedWord(number)}_${number % 100}`;
  const name = streamJson(random.pick(language.names));
  const naming = `${idFields('id', id)},"name":${name},"screen_name":"${screenName}"`;
  const client = CLIENTS[random.rank(CLIENTS.length)];
  return {
    id,
    screenName,
    language,
    naming,
    client: streamJson(`<a href="https://example.com/apps" rel="nofollow">Example for ${client}</a>`),
    json: compact(
      `{${naming},${streamJson(profileOf(id, language, number < WELL_KNOWN.length, random)).slice(1, -1)},${UNCHANGED_SETTINGS}}`,
    ),
  };
}

function profileOf(id: string, { words }: Language, isWellKnown: boolean, random: Random): object {
  const followers = random.rank(3000) * (1 + random.rank(300));
  return {
    description: Array.from({ length: random.below(20) }, () => random.pick(words)).join(' ') || null,
    verified: isWellKnown || followers > 300_000,
    followers_count: followers,
    friends_count: random.below(2000),
    listed_count: followers >> 7,
    favourites_count: random.rank(90_000),
    statuses_count: 1 + random.rank(90_000),
    created_at: streamTime(SNOWFLAKE_EPOCH - random.below(1200 * DAY)),
    profile_image_url: `http://images.example.com/profile_images/${id}/portrait_normal.jpg`,
    profile_image_url_https: `https://images.example.com/profile_images/${id}/portrait_normal.jpg`,
    profile_banner_url: `https://images.example.com/profile_banners/${id}/1500x500`,
    location: random.chance(0.6) ? random.pick(LOCATIONS) : null,
  };
}

/** Most of a real record is such fields, which a reader has to pass over. */
const UNCHANGED_SETTINGS = streamJson({
  url: null,
  translator_type: 'none',
  protected: false,
  utc_offset: null,
  time_zone: null,
  geo_enabled: false,
  lang: null,
  contributors_enabled: false,
  is_translator: false,
  profile_background_color: 'F5F8FA',
  profile_background_image_url: 'http://images.example.com/images/themes/theme1/bg.png',
  profile_background_image_url_https: 'https://images.example.com/images/themes/theme1/bg.png',
  profile_background_tile: false,
  profile_link_color: '1DA1F2',
  profile_sidebar_border_color: 'C0DEED',
  profile_sidebar_fill_color: 'DDEEF6',
  profile_text_color: '333333',
  profile_use_background_image: true,
  default_profile: true,
  default_profile_image: false,
  following: null,
  follow_request_sent: null,
  notifications: null,
}).slice(1, -1);
