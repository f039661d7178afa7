// Who retweets, answers, quotes or mentions whom, and which hashtags go together. An edge is counted as a term.
import { int64Column, textColumn } from '../arrow/fill.js';
import type { PlainResult } from '../arrow/plain.js';
import { UsageError } from '../errors.js';
import { EDGES, type Edges } from '../query/kinds.js';
import { narrowing } from '../query/options.js';
import { EDGE_SEPARATOR } from '../query/terms.js';
import { boundsOf } from '../time.js';
import { type CountOptions, checkChoice, checkPositive, Inquiry } from './common.js';
import { allCounts } from './top.js';

export interface NetworkOptions extends CountOptions {
  /** By default `retweet`. */
  edges?: Edges;
  /** Read only the tweets that match this, in the language of Twitter's search. */
  query?: string | readonly string[];
  /** False leaves retweets out. */
  retweets?: boolean;
  /** Leave out edges that fewer tweets than this show. */
  minWeight?: number;
}

const LAYOUT = { source: 'text', target: 'text', weight: 'int64' } as const;
const BATCH_ROWS = 65_536;

/** The heaviest edges come first, and equal ones by source and then target. */
export async function* readNetwork(options: NetworkOptions): AsyncGenerator<PlainResult> {
  const edges = checkChoice('--edges', options.edges ?? 'retweet', EDGES);
  checkPositive('--min-weight', options.minWeight);
  const counts = await Inquiry.run(options, async (inquiry) => {
    if (edges === 'reply' && !inquiry.store.columns.includes('reply_to_screen_name')) {
      throw new UsageError(
        '--edges reply needs the column reply_to_screen_name, which a store of format 1 does not hold. The nearest is --edges mention --query is:reply.',
      );
    }
    const where = narrowing(options, inquiry.parsing);
    inquiry.warnIfEmpty();
    return inquiry.index.ask([{ kind: `${edges} edge`, where }], boundsOf(options), ([all]) =>
      allCounts(all, { since: -Infinity, until: Infinity }),
    );
  });

  const ranked = counts.ranked({ minCount: options.minWeight });
  for (let first = 0; first === 0 || first < ranked.length; first += BATCH_ROWS) {
    const ids = ranked.slice(first, first + BATCH_ROWS);
    const end = (side: 'source' | 'target') =>
      textColumn(ids.length, (row) => {
        const edge = counts.terms.at(ids[row]);
        const split = edge.bytes.indexOf(EDGE_SEPARATOR, edge.start);
        return side === 'source' ? { ...edge, end: split } : { ...edge, start: split + 1 };
      });
    const weight = int64Column(ids.length, (row) => counts.counts[ids[row]]);
    yield {
      layout: LAYOUT,
      length: ids.length,
      columns: { source: end('source'), target: end('target'), weight },
    };
  }
}
