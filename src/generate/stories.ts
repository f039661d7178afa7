// Hashtags, words and emoji with a known history, against which trends and queries can be checked.
import type { Random } from './random.js';

const bump = (at: number, centre: number, width: number) => Math.exp(-(((at - centre) / width) ** 2));

/** Each gives the share of tweets that carry the tag, from the span's start (0) to its end (1). */
const STORIES: Record<string, (at: number) => number> = {
  // A slow climb with a quick one on top, so that it rises at the scale of a month as well as of years.
  solarpunk: (at) => 0.06 * Math.exp((at - 1) / 0.15) + 0.16 * Math.exp((at - 1) / 0.015),
  planking: (at) => 0.0004 + 0.22 * bump(at, 0.14, 0.06),
  vinyl: (at) => 0.004 + 0.14 * bump(at, 0.05, 0.14) + 0.12 / (1 + Math.exp((0.9 - at) / 0.035)),
  coffee: () => 0.12,
  rain: (at) => 0.04 + 0.025 * Math.sin(10 * Math.PI * at),
};

/** Gives a way to draw the tag of a tweet at that point, if it has one. A few are capitalized. */
export function storyTags(at: number, random: Random): () => string | undefined {
  const shares = Object.entries(STORIES).map(([tag, share]) => ({ tag, share: share(at) }));
  return () => {
    let draw = random.next();
    for (const { tag, share } of shares) {
      draw -= share;
      if (draw < 0) return random.chance(0.15) ? tag[0].toUpperCase() + tag.slice(1) : tag;
    }
    return undefined;
  };
}

/** Something that posts in English talk about, in whole sentences that a search can find. */
export interface Topic {
  /** The share of those posts, from the span's start (0) to its end (1). `season` runs from 0 to 1 in each year. */
  share(at: number, season: number): number;
  sentences: string[];
  /** The sites that its posts link to, the most linked first. */
  sites: string[];
  /** Its posts say where they were sent from. */
  isLocal?: boolean;
}

const TOPICS: Topic[] = [
  {
    share: (at) => 0.0003 + 0.2 * bump(at, 0.28, 0.035),
    sentences: [
      'my fidget spinner just did four minutes',
      'the teacher took my Fidget Spinner',
      'is a fidget spinner really worth it?',
    ],
    sites: ['toys.example', 'video.example'],
  },
  {
    share: (at) => 0.14 * bump(at, 0.62, 0.3),
    sentences: [
      'too much glitter in this batch #slime',
      'how do I get #slime out of a carpet?',
      '#Slime for the whole class',
    ],
    sites: ['video.example', 'crafts.example'],
  },
  {
    share: (at) => 0.002 + 0.06 * Math.exp((at - 1) / 0.15) + 0.25 * Math.exp((at - 1) / 0.015),
    sentences: [
      'we have a heat pump now',
      'what does a heat pump cost?',
      'our first winter with the heat pump',
      'Heat pump or not?',
    ],
    sites: ['energy.example', 'news.example', 'forum.example'],
  },
  {
    share: (at) => 0.003 + 0.2 * bump(at, 0.66, 0.07),
    sentences: [
      'got my vaccine today',
      'the vaccine queue goes round the block',
      'Vaccine trial results are out',
    ],
    sites: ['health.example', 'news.example', 'journal.example', 'forum.example'],
  },
  {
    share: (_, season) => 0.002 + 0.2 * bump(season, 0.78, 0.06),
    sentences: [
      'pumpkin spice is back',
      'Pumpkin spice in everything again',
      'first pumpkin spice of the year',
    ],
    sites: ['recipes.example'],
  },
  {
    share: () => 0.05,
    sentences: [
      'a good long read on climate change',
      'Climate change in one chart #climate',
      'marching for the #climate on Friday',
    ],
    sites: ['news.example', 'journal.example', 'energy.example'],
  },
  {
    share: () => 0.004,
    sentences: ['was that an earthquake?', 'Earthquake! the lamps are swinging'],
    sites: ['news.example'],
    isLocal: true,
  },
];

export function drawTopic(at: number, season: number, random: Random): Topic | undefined {
  let draw = random.next();
  for (const topic of TOPICS) {
    draw -= topic.share(at, season);
    if (draw < 0) return topic;
  }
  return undefined;
}

/** Over the span, 💀 takes the place of 😂 as the way to laugh. */
export function drawLaugh(at: number, random: Random): string {
  return random.chance(0.7 * at ** 3) ? '💀' : '😂';
}
