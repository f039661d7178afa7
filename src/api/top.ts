import type { RecordBatch } from 'apache-arrow';
import { RISING_COLUMNS, risingTags, type Sample } from '../analysis/rising.js';
import { TagCounts } from '../analysis/tag-counts.js';
import type { PlainBatch } from '../arrow/plain.js';
import { spanOf } from '../arrow/span.js';
import type { Catalog } from '../store/catalog.js';
import { findLeaders } from '../store/tiers/leaders.js';
import { collectedSpan, type Selection, totalUses } from '../store/tiers/read.js';
import { EVERY_TWEET } from '../store/tiers/schema.js';
import { sweepCounts } from '../store/tiers/sweep.js';
import { DAY, endOf, formatTime, HOUR, startOf } from '../time.js';
import { languagesOf } from '../tweet/language.js';
import { askTiers, type CountOptions, checkPositive, hourBounds } from './counts.js';

export interface TopOptions extends CountOptions {
  /** How many tags. By default 20. */
  top?: number;
  /** List the tags that grew most beyond chance since the window before. The window defaults to the last day. */
  rising?: boolean;
}

const DEFAULT_TOP = 20;
const TOP_COLUMNS = { hashtag: 'text', count: 'int64' } as const;

/** `hashtag,count` for the most used tags; with `rising`, also `count_before,change,least_change`. */
export async function* top(options: TopOptions = {}): AsyncGenerator<RecordBatch> {
  const { layout, rows } = await readTop(options);
  // Not imported above, so that the command can print text without waiting for Arrow to load.
  const { fromPlain, schemaOf } = await import('../arrow/batch.js');
  yield fromPlain(schemaOf(layout), rows);
}

export async function readTop(options: TopOptions) {
  checkPositive('--top', options.top);
  const limit = options.top ?? DEFAULT_TOP;
  const asked = { ...hourBounds(options), lang: languagesOf(options) };
  const rows = await askTiers(options, (catalog) =>
    options.rising ? rising(catalog, asked, limit, options.onWarning) : mostUsed(catalog, asked, limit),
  );
  return { layout: options.rising ? RISING_COLUMNS : TOP_COLUMNS, rows };
}

function mostUsed(catalog: Catalog, asked: Selection, limit: number): PlainBatch {
  const { first, last } = collectedSpan(catalog) ?? { first: 0, last: 0 };
  // Whole months at the open ends let the totals answer alone.
  const since = Math.max(asked.since, startOf('month', first));
  const until = Math.min(asked.until, endOf('month', last));
  const selection = { ...asked, since, until };
  const leaders = findLeaders(catalog, selection, limit);
  const uses = leaders ? new TagCounts() : allUses(catalog, selection);
  for (const leader of leaders ?? []) uses.add(spanOf(leader.tag), leader.uses);
  const ids = uses.ranked({ top: limit });
  return { length: ids.length, columns: uses.columns(ids) };
}

function rising(
  catalog: Catalog,
  asked: Selection,
  limit: number,
  warn: TopOptions['onWarning'],
): PlainBatch {
  const end = (collectedSpan(catalog)?.last ?? 0) + HOUR;
  const until = Number.isFinite(asked.until) ? asked.until : Math.max(end, asked.since + HOUR);
  const since = Number.isFinite(asked.since) ? asked.since : until - DAY;
  const sample = (from: number, to: number): Sample => {
    const selection = { ...asked, since: from, until: to };
    const tweets = totalUses(catalog, EVERY_TWEET, selection);
    if (tweets === 0) {
      warn?.(
        `nothing was collected from ${formatTime(from)} up to ${formatTime(to)}, so there is nothing to compare. Choose another window with --since and --until.`,
      );
    }
    return { tweets, uses: allUses(catalog, selection) };
  };
  const now = sample(since, until);
  return risingTags(now, now.tweets > 0 ? sample(2 * since - until, since) : now, limit);
}

function allUses(catalog: Catalog, selection: Selection): TagCounts {
  const uses = new TagCounts();
  sweepCounts(catalog, selection, (tag, _hour, count) => uses.add(tag, count));
  return uses;
}
