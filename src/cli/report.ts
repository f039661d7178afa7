import type { Command } from 'commander';
import type { ReportOptions } from '../api/report.js';
import { addCommonOptions, addHelpNotes, type CommonFlags, time } from './options.js';
import { type OutputFlags, writeBytes } from './output.js';
import { Reporter } from './reporter.js';
import { addTrendOptions } from './trend.js';

type Flags = ReportOptions & CommonFlags & Pick<OutputFlags, 'output'>;

const DEFAULT_FILE = 'oldnews-report.html';

export function define(command: Command): void {
  command
    .summary('write verdicts and charts as one HTML file')
    .description(
      'Write one HTML file that needs no network: what was collected, verdicts and forecasts, each term at the scales that the data can fill, and the top tags, accounts and posts.',
    )
    .option('-o, --output <file>', `the file to write (default: ${DEFAULT_FILE} on a terminal, else stdout)`)
    .option('--to <date>', 'the last day to forecast (default: 30 days on)', time)
    .option('--title <text>', "the page's heading")
    .option('--no-waves', 'leave out the parts that read the tweets: waves, accounts and related tags');
  addTrendOptions(command, 'default: the most used tags and the fastest rising');
  addCommonOptions(command);
  addHelpNotes(command, {
    columns: 'None: it writes a page.',
    memory: 'That of "top --rising" for a month, and of "waves", which is bounded.',
    examples: [
      'oldnews report vinyl planking -o report.html',
      "oldnews report --lang en --at 2020 --no-waves --title 'The end of 2019' -o 2019.html",
    ],
  });
  command.action(run);
}

async function run(terms: string[], flags: Flags): Promise<void> {
  const { report } = await import('../api/report.js');
  const reporter = new Reporter(flags);
  const output = flags.output ?? (process.stdout.isTTY ? DEFAULT_FILE : '-');
  await writeBytes({ output }, async ({ write }) =>
    write(await report(terms, { ...flags, ...reporter.listeners })),
  );
  reporter.clearProgress();
  if (output !== '-') reporter.note(`Wrote ${output}. Open it in a browser.`);
}
