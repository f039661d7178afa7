// Which minutes of the span were collected, and how many tweets each holds.
import { DAY, HOUR, MINUTE } from '../time.js';
import { Random } from './random.js';

export interface Interval {
  since: number;
  until: number;
}

/** One minute, or the part of it that lies in the span. */
export interface Slot extends Interval {
  tweets: number;
}

/** Tweets to a minute: more minutes are sampled as members fill, up to the size of a real one. */
const MEMBER = { least: 25, full: 2000 };
const SAMPLES = { aDay: 4, least: 1440 };
const OUTAGE = { at: 0.55, length: 0.002 };
/** Over this long, the stream doubles. Raw counts then rise even where a tag's share does not. */
const DOUBLING = 730 * DAY;

export function* schedule(span: Interval, tweets: number, seed: number): Generator<Slot> {
  let slots = 0;
  let total = 0;
  for (const minute of sampledMinutes(span, tweets, seed)) {
    slots++;
    total += volume(minute, span);
  }
  // Every slot gets one tweet, and the rest are dealt by rounding a running sum, which keeps the total exact.
  let sum = 0;
  let dealt = 0;
  for (const minute of sampledMinutes(span, tweets, seed)) {
    sum += volume(minute, span);
    const due = Math.round((sum / total) * (tweets - slots));
    yield {
      since: Math.max(minute, span.since),
      until: Math.min(minute + MINUTE, span.until),
      tweets: 1 + due - dealt,
    };
    dealt = due;
  }
}

/** Cuts the span into equal stretches, and takes a minute at random from each. */
function* sampledMinutes({ since, until }: Interval, tweets: number, seed: number): Generator<number> {
  const random = new Random(seed);
  const first = Math.floor(since / MINUTE);
  const minutes = Math.ceil(until / MINUTE) - first;
  const stretches = Math.min(minutes, tweets, sampleCount(Math.ceil((until - since) / DAY), tweets));
  const outageStart = Math.floor(OUTAGE.at * minutes);
  const outageEnd = outageStart + Math.floor(OUTAGE.length * minutes);
  const startOf = (stretch: number) => Math.floor((stretch * minutes) / stretches);

  for (let stretch = 0; stretch < stretches; stretch++) {
    const minute = startOf(stretch) + random.below(startOf(stretch + 1) - startOf(stretch));
    const isLost = minute >= outageStart && minute < outageEnd && stretches > 1;
    if (!isLost) yield (first + minute) * MINUTE;
  }
}

/** The same number for each day, so that no stretch straddles midnight and no day is missed. */
function sampleCount(days: number, tweets: number): number {
  const sparse = Math.min(tweets / MEMBER.least, Math.max(SAMPLES.aDay * days, SAMPLES.least));
  return days * Math.ceil(Math.max(sparse, tweets / MEMBER.full) / days);
}

/** Busiest at 15:00 UTC and at weekends. */
function volume(time: number, { until }: Interval): number {
  const daily = 1 + 0.35 * Math.cos((2 * Math.PI * (time - 15 * HOUR)) / DAY);
  const weekly = new Date(time).getUTCDay() % 6 === 0 ? 1.15 : 1;
  return daily * weekly * 2 ** ((time - until) / DOUBLING);
}
