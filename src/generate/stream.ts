// A synthetic v1.1 sample stream: tweets, with deletes, notices and repeats among them, and its true totals.
import { UsageError } from '../errors.js';
import { boundsOf, DAY, type TimeWindow, toTime } from '../time.js';
import { Crowd } from './crowd.js';
import { type Post, tweetLine } from './post.js';
import { Random } from './random.js';
import { type Interval, type Slot, schedule } from './schedule.js';
import { storyTags } from './stories.js';
import { idFields } from './wire.js';

export interface StreamOptions extends TimeWindow {
  /** Distinct tweets. By default 150,000. */
  tweets?: number;
  /** By default 1. */
  seed?: number;
}

export interface StreamTotals {
  /** Distinct tweets. */
  tweets: number;
  /** Lines that repeat an earlier tweet. */
  duplicates: number;
  deletes: number;
  /** Notices other than deletes. Blank lines are not counted. */
  notices: number;
}

const DEFAULTS = { tweets: 150_000, seed: 1, until: Date.UTC(2023, 0), length: 1826 * DAY };
/** Snowflake IDs began the day before the first, and fill 63 bits soon after the last. */
const LIMITS = { since: Date.UTC(2010, 10, 5), until: Date.UTC(2080, 0) };
const CHANCE = { duplicate: 0.01, delete: 0.12, deleteOfSeen: 0.2, notice: 0.004, blank: 0.002 };
const RECENT_TWEETS = 64;

export class SyntheticStream {
  readonly span: Interval;
  readonly tweets: number;
  /** Of the lines given so far. */
  readonly totals: StreamTotals = { tweets: 0, duplicates: 0, deletes: 0, notices: 0 };
  private readonly seed: number;
  private readonly random: Random;
  private readonly crowd: Crowd;
  private readonly recent: { post: Post; line: string }[] = [];

  constructor({ tweets = DEFAULTS.tweets, seed = DEFAULTS.seed, ...window }: StreamOptions = {}) {
    if (!Number.isSafeInteger(tweets) || tweets < 1)
      throw new UsageError('--tweets must be a whole number, 1 or more.');
    this.span = spanOf(window);
    this.tweets = tweets;
    this.seed = seed;
    this.random = new Random(seed);
    this.crowd = new Crowd(this.random, this.span);
  }

  slots(): Generator<Slot> {
    return schedule(this.span, this.tweets, this.seed);
  }

  /** A slot's lines, in ASCII and without line ends. Slots must be taken in order. */
  *lines({ since, until, tweets }: Slot): Generator<string> {
    const { random, recent, totals, span } = this;
    const storyTag = storyTags((since - span.since) / (span.until - span.since), random);
    for (let index = 0; index < tweets; index++) {
      const time = since + Math.floor(((index + random.next()) / tweets) * (until - since));
      const post = this.crowd.post(time, storyTag());
      const line = tweetLine(post);
      recent[totals.tweets++ % RECENT_TWEETS] = { post, line };
      yield line;
      if (random.chance(CHANCE.duplicate)) yield this.duplicate();
      if (random.chance(CHANCE.delete)) yield this.deletion(time);
      if (random.chance(CHANCE.notice)) yield this.notice(time);
      if (random.chance(CHANCE.blank)) yield '';
    }
  }

  private duplicate(): string {
    this.totals.duplicates++;
    return this.random.pick(this.recent).line;
  }

  private deletion(time: number): string {
    this.totals.deletes++;
    const { random } = this;
    const { id, user } = random.chance(CHANCE.deleteOfSeen)
      ? random.pick(this.recent).post
      : this.crowd.unseen(time);
    return `{"delete":{"status":{${idFields('id', id)},${idFields('user_id', user.id)}},"timestamp_ms":"${time}"}}`;
  }

  private notice(time: number): string {
    this.totals.notices++;
    const { id, user } = this.crowd.unseen(time);
    const withheld = '"withheld_in_countries":["XY"]';
    const [kind, fields] = this.random.pick([
      ['limit', `"track":${this.totals.notices}`],
      ['scrub_geo', `${idFields('user_id', user.id)},${idFields('up_to_status_id', id)}`],
      ['status_withheld', `"id":${id},"user_id":${user.id},${withheld}`],
      ['user_withheld', `"id":${user.id},${withheld}`],
    ]);
    return `{"${kind}":{${fields},"timestamp_ms":"${time}"}}`;
  }
}

function spanOf(window: TimeWindow): Interval {
  const start = window.since === undefined ? undefined : toTime(window.since);
  const defaultEnd =
    start !== undefined && start >= DEFAULTS.until ? start + DEFAULTS.length : DEFAULTS.until;
  const until = toTime(window.until ?? defaultEnd);
  const since = start ?? Math.max(until - DEFAULTS.length, LIMITS.since);
  if (since < LIMITS.since || until <= LIMITS.since || until > LIMITS.until) {
    throw new UsageError(
      '--since and --until must lie from 2010-11-05 to 2080, the times that tweet IDs can hold.',
    );
  }
  return boundsOf({ since: Math.ceil(since), until: Math.ceil(until) });
}
