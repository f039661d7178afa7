import { type Command, Option } from 'commander';
import type { TrendOptions } from '../api/trend.js';
import { DATE_ORDERS } from '../formats/dates.js';
import { addCommonOptions, addHelpNotes, type CommonFlags, list, repeated, time } from './options.js';
import {
  addOutputOptions,
  chosenFormat,
  type OutputFlags,
  terminalStyle,
  writeResult,
  writesToTerminal,
} from './output.js';
import { Reporter } from './reporter.js';

type Flags = TrendOptions & CommonFlags & OutputFlags;

/** What `trend`, `forecast` and `report` share. */
export function addTrendOptions(command: Command, withoutTerms = 'optional with --counts'): void {
  command
    .argument(
      '[term...]',
      `a hashtag, with or without #, or a query such as '"heavy rain"' (${withoutTerms})`,
    )
    .option('--query <query>', 'take this query as a term; may be given again', repeated)
    .option('--lang <codes>', 'only tweets in these languages: en, or pt,es', list)
    .option('--since <time>', 'look at nothing before this time, in UTC: 2019, 2019-08-01T06:00', time)
    .option(
      '--at <time>',
      'look at nothing from this time on (default: the end of the last hour collected)',
      time,
    )
    .option('--counts <file>', 'read a file of counts, not the store: CSV, Google Trends, twarc2 counts')
    .option('--total <column>', 'with --counts: the column that the others are a share of')
    .addOption(
      new Option('--date-order <order>', 'with --counts: how to read 1/2/2018').choices(DATE_ORDERS),
    );
}

export function define(command: Command): void {
  command
    .summary('say whether a term is rising, or old news')
    .description(
      'Say whether a hashtag or a query is rising, steady, fading, old news or making a comeback: a sentence and sparklines on a terminal, and rows elsewhere or with --format.',
    );
  addTrendOptions(command);
  addOutputOptions(command);
  addCommonOptions(command);
  addHelpNotes(command, {
    columns:
      "hashtag (or query), scale, direction, change, uses, verdict, peak_time, share_of_peak, cycle, next_peak, half_life: a row for each of day, week, month, year and all. change is the fitted change in share across the window (1 is a doubling). half_life is in days. From verdict on, the columns are the term's, and the same in each of its rows.",
    memory: 'A few megabytes for each term and decade.',
    examples: ['oldnews trend vinyl planking --lang en', 'oldnews trend --counts mentions.csv --at 2019-08'],
  });
  command.action(run);
}

async function run(terms: string[], flags: Flags): Promise<void> {
  const isDrawn = !chosenFormat(flags) && writesToTerminal(flags);
  const { readTrends } = await import('../answers/trends.js');
  const reporter = new Reporter(flags);
  const trends = await readTrends(terms, { ...flags, ...reporter.listeners });
  reporter.clearProgress();
  if (isDrawn) {
    const { drawTrends } = await import('../output/trend-screen.js');
    process.stdout.write(drawTrends(trends, terminalStyle()));
    return;
  }
  const { trendBatch } = await import('../analysis/trend/trends.js');
  await writeResult([trendBatch(trends)], flags, { name: 'trend', key: [trends[0].column, 'scale'] });
}
