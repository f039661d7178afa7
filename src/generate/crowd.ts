// Who posts what: originals, replies, quotes and retweets, in about the real stream's mix.
import { DAY, HOUR } from '../time.js';
import type { Post } from './post.js';
import { Random } from './random.js';
import type { Interval } from './schedule.js';
import { drawLaugh, drawTopic } from './stories.js';
import { compose, link, media, mention, sentence, word } from './text.js';
import { Users } from './users.js';
import { PLACES } from './vocabulary.js';
import { SNOWFLAKE_EPOCH, snowflake } from './wire.js';

const CHANCE = {
  retweet: 0.45,
  quote: 0.12,
  reply: 0.25,
  place: 0.02,
  newHit: 0.15,
  media: 0.16,
  topicLink: 0.4,
};
const MEDIA = ['photo', 'photo', 'photo', 'photo', 'photo', 'video', 'video', 'animated_gif'];
const YEAR = 365.2425 * DAY;
const HITS = 200;
const HIT_LIFETIME = 3 * DAY;
const RT = word('RT');
const LAUGH = word('😂');

export class Crowd {
  private readonly users: Users;
  /** The posts that are going round, the most popular first. */
  private readonly hits = new Map<number, Post>();
  private sequence: number;
  /** Topics and media have numbers of their own, so that changing them moves no tweet and no other hashtag. */
  private readonly details: Random;

  constructor(
    private readonly random: Random,
    private readonly span: Interval,
  ) {
    this.users = new Users(random);
    this.sequence = random.below(2 ** 22);
    this.details = new Random(this.sequence);
  }

  /** Times must not go back. */
  post(time: number, storyTag: string | undefined): Post {
    if (!this.random.chance(CHANCE.retweet)) return this.original(time, storyTag);
    // Hits carry no story's tag, so that a tag's share is what its story says, with no bursts of its own.
    const retweetOf = storyTag ? this.original(this.before(time), storyTag) : this.hit(time);
    retweetOf.retweets++;
    const tokens = [RT, mention(retweetOf.user, ':'), ...retweetOf.tokens];
    return { ...this.bare(time), language: retweetOf.language, tokens, retweetOf };
  }

  /** A post that the sample missed, known only because something points at it. */
  unseen(time: number): Post {
    return this.bare(this.before(time));
  }

  private original(time: number, storyTag?: string): Post {
    const { random } = this;
    const post = this.bare(time);
    post.tokens = compose(post.language, storyTag, random);
    if (random.chance(CHANCE.place)) post.place = random.pick(PLACES);
    this.addDetails(post);
    if (random.chance(CHANCE.quote)) {
      const quoted = this.hit(time);
      if (quoted.time < time) post.quoteOf = quoted;
    } else if (random.chance(CHANCE.reply)) {
      post.replyTo = this.unseen(time);
      post.tokens.unshift(mention(post.replyTo.user));
    }
    return post;
  }

  /** A post on a topic says a sentence about it in place of its random words, and keeps its tags and links. */
  private addDetails(post: Post): void {
    const { details, span } = this;
    const at = Math.max(post.time - span.since, 0) / (span.until - span.since);
    const laugh = post.tokens.findIndex(({ json }) => json === LAUGH.json);
    if (laugh >= 0) post.tokens[laugh] = word(drawLaugh(at, details));

    const topic = post.language.code === 'en' ? drawTopic(at, (post.time / YEAR) % 1, details) : undefined;
    if (topic) {
      const kept = post.tokens.filter((token, place) => token.entity || place === laugh);
      post.tokens = [...sentence(details.pick(topic.sentences)), ...kept];
      const site = topic.sites[details.rank(topic.sites.length)];
      if (details.chance(CHANCE.topicLink))
        post.tokens.push(link(`story/${10_000 + details.rank(500)}`, site));
      if (topic.isLocal) post.place = details.pick(PLACES);
    }
    if (details.chance(CHANCE.media)) post.tokens.push(media(post.id, details.pick(MEDIA)));
  }

  private hit(time: number): Post {
    const rank = this.random.rank(HITS);
    const known = this.hits.get(rank);
    const staysOn =
      known && time - known.time < HIT_LIFETIME && !this.random.chance(CHANCE.newHit / (HITS - rank));
    if (staysOn) return known;
    const fresh = this.original(this.before(time));
    this.hits.set(rank, fresh);
    return fresh;
  }

  private bare(time: number): Post {
    const user = this.users.draw();
    return {
      id: snowflake(time, this.sequence++),
      time,
      user,
      language: user.language,
      tokens: [],
      retweets: 0,
    };
  }

  private before(time: number): number {
    return Math.max(time - 1000 - this.random.below(6 * HOUR), SNOWFLAKE_EPOCH);
  }
}
