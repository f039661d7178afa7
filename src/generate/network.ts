// Retweet networks, as the rows of the four Avro tables.
import type { Role } from '../formats/avro/roles.js';
import { Random } from './random.js';

/** Rows with their cells in the order of ROLE_COLUMNS. */
export type NetworkRows = Record<Role, Iterable<(number | string)[]>>;

/** Message 11 has two retweets in each of three waves. */
export const EXAMPLE: NetworkRows = {
  users: [
    [1, 'Robert', 'Smith'],
    [2, 'John', 'Johnson'],
    [3, 'Alex', 'Jones'],
  ],
  texts: [
    [11, 'text'],
    [12, 'text'],
    [13, 'text'],
  ],
  messages: [
    [1, 11],
    [2, 12],
    [3, 13],
  ],
  retweets: [
    [1, 2, 11],
    [1, 3, 11],
    [2, 5, 11],
    [3, 7, 11],
    [7, 14, 11],
    [5, 33, 11],
    [2, 4, 12],
    [3, 8, 13],
  ],
};

const FIRST_NAMES = 'Ada Bruno Chloé Dmytro Emeka Fatima Goran Hana Iván Jun Kofi Leila'.split(' ');
const LAST_NAMES = 'Almeida Brandt Chen Diallo Eriksen Fontaine Gupta Horvat Ito Jones Kaya Løken'.split(' ');
const WORDS = 'rain harbour morning train coffee match lights bridge garden again today finally'.split(' ');

const RETWEETS_PER_USER = 10;
const RETWEETS_PER_MESSAGE = 10;
const FEWEST_USERS = 20;
/** Above 32 bits, and below the 53 that every Avro reader can hold. */
const FIRST_MESSAGE_ID = 10 ** 12;

const CHANCE_FROM_AUTHOR = 0.5;
/** The chance that a retweet becomes the one that later retweets of its message are taken from. */
const CHANCE_TO_RELAY = 0.2;

function* times<T>(count: number, make: (at: number) => T): Generator<T> {
  for (let at = 0; at < count; at++) yield make(at);
}

/** A few users write most messages, and a few messages get most retweets. Rows are made as they are read. */
export function randomNetwork(retweets: number, seed: number): NetworkRows {
  const seeds = new Random(seed);
  const [people, words, links] = times(3, () => new Random(seeds.below(2 ** 32)));
  const users = Math.max(Math.ceil(retweets / RETWEETS_PER_USER), FEWEST_USERS);
  const messages = Math.ceil(retweets / RETWEETS_PER_MESSAGE);

  const authors = new Uint32Array(messages).map(() => 1 + links.rank(users));
  const byPopularity = new Uint32Array(messages).map(() => links.below(messages));
  const relays = authors.slice();
  const sentence = () => [...times(3 + words.below(8), () => words.pick(WORDS))].join(' ');
  const retweet = () => {
    const message = byPopularity[links.rank(messages)];
    const source = links.chance(CHANCE_FROM_AUTHOR) ? authors[message] : relays[message];
    const subscriber = 1 + links.below(users);
    if (links.chance(CHANCE_TO_RELAY)) relays[message] = subscriber;
    return [source, subscriber, FIRST_MESSAGE_ID + message];
  };

  return {
    users: times(users, (at) => [1 + at, people.pick(FIRST_NAMES), people.pick(LAST_NAMES)]),
    texts: times(messages, (at) => [FIRST_MESSAGE_ID + at, sentence()]),
    messages: times(messages, (at) => [authors[at], FIRST_MESSAGE_ID + at]),
    retweets: times(retweets, retweet),
  };
}
