// Hashtags with a known history, against which trends can be checked.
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
