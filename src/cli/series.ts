import type { Command } from 'commander';
import { perMillion, type Series, seriesRows } from '../analysis/series.js';
import type { SeriesOptions } from '../api/series.js';
import { batchesFor } from '../output/plain-batches.js';
import { addPeriodOption, addSelectionOptions, tableOf } from './count-options.js';
import { addCommonOptions, addHelpNotes, type CommonFlags, repeated } from './options.js';
import {
  addOutputOptions,
  chosenFormat,
  type OutputFlags,
  terminalStyle,
  writeResult,
  writesToTerminal,
} from './output.js';
import { Reporter } from './reporter.js';

type Flags = SeriesOptions & CommonFlags & OutputFlags;

export function define(command: Command): void {
  command
    .summary('follow hashtags and queries through time')
    .description(
      'Follow hashtags and queries through time: a chart on a terminal, and rows elsewhere or with --format.',
    )
    .argument('[term...]', 'a hashtag, in any case and with or without #; what can be no hashtag is a query')
    .option(
      '--query <query>',
      "count the tweets that match this, in the language of Twitter's search",
      repeated,
    );
  addPeriodOption(command, 'day');
  addSelectionOptions(command);
  addOutputOptions(command);
  addCommonOptions(command);
  addHelpNotes(command, {
    columns:
      'time, hashtag, count, tweets, per_million. With any query, the second is named query. tweets is all that was collected in the period, in the languages of --lang. Where that is nothing, count is empty, not zero.',
    memory: 'That of the rows written. Counts are kept in the index, so only the first run reads tweets.',
    examples: [
      'oldnews series rain snow --by month',
      "oldnews series --query 'from:nasa has:images' --by month",
      "oldnews series '#Rain' --lang en --since 2019 -o rain.csv",
    ],
  });
  command.action(run);
}

async function run(tags: string[], flags: Flags): Promise<void> {
  const format = chosenFormat(flags);
  const { readSeries } = await import('../answers/series.js');
  const reporter = new Reporter(flags);
  const series = await readSeries(tags, { ...flags, ...reporter.listeners });
  reporter.clearProgress();
  if (!format && writesToTerminal(flags)) return draw(series);
  const table = { name: tableOf('series', series.column), key: ['time', series.column] };
  await writeResult(batchesFor(format, [seriesRows(series)]), flags, table);
}

async function draw({ by, times, tweets, tags }: Series): Promise<void> {
  // A warning has said why a line is empty, and a chart of it would add nothing.
  const used = tags.filter(({ uses }) => uses.some(Boolean));
  if (used.length === 0) return;
  const { drawChart } = await import('../output/chart.js');
  const lines = used.map(({ label, uses }) => ({
    label,
    values: uses.map((count, at) => perMillion(count, tweets[at])),
  }));
  process.stdout.write(drawChart({ period: by, times, lines, unit: 'per million tweets' }, terminalStyle()));
}
