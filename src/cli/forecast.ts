import type { Command } from 'commander';
import type { ForecastOptions } from '../api/forecast.js';
import { addCommonOptions, addHelpNotes, type CommonFlags, time } from './options.js';
import {
  addOutputOptions,
  chosenFormat,
  type OutputFlags,
  terminalStyle,
  writeResult,
  writesToTerminal,
} from './output.js';
import { Reporter } from './reporter.js';
import { addTrendOptions } from './trend.js';

type Flags = ForecastOptions & CommonFlags & OutputFlags;

export function define(command: Command): void {
  command
    .summary('say whether you will be too late on a date')
    .description(
      'Forecast a hashtag or a query for each day up to a date: a chart and an answer to "will I be too late?" on a terminal, and rows elsewhere or with --format.',
    )
    .option('--to <date>', 'the last day to forecast (default: 30 days on)', time);
  addTrendOptions(command);
  addOutputOptions(command);
  addCommonOptions(command);
  addHelpNotes(command, {
    columns:
      'time, hashtag (or query), expected, low, high: a row for each day and term. Values are per million tweets, or counts a day where there are no totals, or the index of a file that holds one. The truth lies from low to high four times in five.',
    memory: 'A few megabytes for each term and decade.',
    examples: [
      'oldnews forecast vinyl --to 2020-03-01',
      'oldnews forecast --counts multiTimeline.csv -o ahead.csv',
    ],
  });
  command.action(run);
}

async function run(terms: string[], flags: Flags): Promise<void> {
  const isDrawn = !chosenFormat(flags) && writesToTerminal(flags);
  const reporter = new Reporter(flags);
  const options = { ...flags, ...reporter.listeners };
  if (isDrawn) {
    const { readProspects } = await import('../answers/trends.js');
    const { drawProspects } = await import('../output/trend-screen.js');
    const prospects = await readProspects(terms, options);
    reporter.clearProgress();
    process.stdout.write(drawProspects(prospects, terminalStyle()));
    return;
  }
  const { forecast } = await import('../api/forecast.js');
  for await (const batch of forecast(terms, options)) {
    reporter.clearProgress();
    await writeResult([batch], flags, { name: 'forecast', key: ['time', batch.schema.fields[1].name] });
  }
}
