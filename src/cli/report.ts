import type { Command } from 'commander';
import type { ReportOptions } from '../api/report.js';
import { addTrendOptions } from './count-options.js';
import { addCommonOptions, addHelpNotes, type CommonFlags } from './options.js';
import { type OutputFlags, writeBytes } from './output.js';
import { Reporter } from './reporter.js';

type Flags = ReportOptions & CommonFlags & Pick<OutputFlags, 'output'>;

const DEFAULT_FILE = 'oldnews-report.html';

export function define(command: Command): void {
  command
    .summary('write verdicts and charts as one HTML file')
    .description(
      'Write one HTML file that needs no network: verdicts, each tag at every scale, top and rising tags, top waves, and coverage.',
    )
    .argument('[tag...]', 'in any case, with or without # (default: the most used and the fastest rising)')
    .option('-o, --output <file>', `the file to write (default: ${DEFAULT_FILE} on a terminal, else stdout)`)
    .option('--title <text>', "the page's heading")
    .option('--no-waves', 'leave out the top waves, the one part that reads every tweet');
  addTrendOptions(command);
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

async function run(tags: string[], flags: Flags): Promise<void> {
  const { report } = await import('../api/report.js');
  const reporter = new Reporter(flags);
  const output = flags.output ?? (process.stdout.isTTY ? DEFAULT_FILE : '-');
  await writeBytes({ output }, async ({ write }) =>
    write(await report(tags, { ...flags, ...reporter.listeners })),
  );
  if (output !== '-') reporter.note(`Wrote ${output}. Open it in a browser.`);
}
