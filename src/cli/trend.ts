import type { Command } from 'commander';
import type { TrendOptions } from '../api/trend.js';
import { addTrendOptions } from './count-options.js';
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

type Flags = TrendOptions & CommonFlags & OutputFlags;

export function define(command: Command): void {
  command
    .summary('say whether a hashtag is rising, or old news')
    .description(
      'Say whether a hashtag is rising, steady, fading, old news or making a comeback: a sentence and sparklines on a terminal, and rows elsewhere or with --format.',
    )
    .argument('[tag...]', 'in any case, with or without #; optional with --counts');
  addTrendOptions(command);
  addOutputOptions(command);
  addCommonOptions(command);
  addHelpNotes(command, {
    columns:
      "hashtag, scale, direction, change, uses, verdict, peak_time, share_of_peak: a row for each of day, week, month, year and all. change is the fitted change in share across the window (1 is a doubling). The last three are the tag's, and the same in each of its rows.",
    memory:
      'A few megabytes for each tag and decade. The answer comes from the stored counts, and no tweet is read.',
    examples: ['oldnews trend vinyl planking --lang en', 'oldnews trend --counts mentions.csv --at 2019-08'],
  });
  command.action(run);
}

async function run(tags: string[], flags: Flags): Promise<void> {
  const { readTrends, trend } = await import('../api/trend.js');
  const options = { ...flags, ...new Reporter(flags).listeners };
  if (chosenFormat(flags) || !writesToTerminal(flags)) {
    await writeResult(trend(tags, options), flags, { name: 'trend', key: ['hashtag', 'scale'] });
    return;
  }
  const { drawTrends } = await import('../output/trend-screen.js');
  process.stdout.write(drawTrends(await readTrends(tags, options), terminalStyle()));
}
