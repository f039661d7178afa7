import type { Command } from 'commander';
import { perMillion, SERIES_COLUMNS, type Series, seriesRows } from '../analysis/series.js';
import type { SeriesOptions } from '../api/series.js';
import { batchFor } from '../output/plain-view.js';
import { addPeriodOption, addSelectionOptions } from './count-options.js';
import { addCommonOptions, addHelpNotes, type CommonFlags } from './options.js';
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
    .summary('follow hashtags through time')
    .description('Follow hashtags through time: a chart on a terminal, and rows elsewhere or with --format.')
    .argument('<tag...>', 'in any case, with or without #');
  addPeriodOption(command, 'day');
  addSelectionOptions(command);
  addOutputOptions(command);
  addCommonOptions(command);
  addHelpNotes(command, {
    columns:
      'time, hashtag, count, tweets, per_million. tweets is all that was collected in the period, in the languages of --lang. Where that is nothing, count is empty, not zero.',
    memory: 'That of the rows written. The answer comes from the stored counts, and no tweet is read.',
    examples: [
      'oldnews series rain snow --by month',
      "oldnews series '#Rain' --lang en --since 2019 -o rain.csv",
    ],
  });
  command.action(run);
}

async function run(tags: string[], flags: Flags): Promise<void> {
  const format = chosenFormat(flags);
  const { readSeries } = await import('../api/series.js');
  const reporter = new Reporter(flags);
  const series = await readSeries(tags, { ...flags, ...reporter.listeners });
  reporter.clearProgress();
  if (!format && writesToTerminal(flags) && series.times.length > 0) return draw(series);
  const batch = await batchFor(format, SERIES_COLUMNS, seriesRows(series));
  await writeResult([batch], flags, { name: 'series', key: ['time', 'hashtag'] });
}

async function draw({ by, times, tweets, tags }: Series): Promise<void> {
  const { drawChart } = await import('../output/chart.js');
  const lines = tags.map(({ key, uses }) => ({
    label: `#${key}`,
    values: uses.map((count, at) => perMillion(count, tweets[at])),
  }));
  process.stdout.write(drawChart({ period: by, times, lines, unit: 'per million tweets' }, terminalStyle()));
}
