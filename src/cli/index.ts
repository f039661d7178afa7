import type { Command } from 'commander';
import type { IndexOptions } from '../api/index.js';
import { KINDS } from '../query/kinds.js';
import { formatBytes, plural } from '../words.js';
import { addCommonOptions, addHelpNotes, type CommonFlags, list } from './options.js';
import { Reporter } from './reporter.js';
import { addSummaryOption, printSummary, type SummaryFlags } from './summary.js';

export function define(command: Command): void {
  command
    .summary('index the store, so that searches and counts are quick')
    .description(
      'Index the tweets that are not yet indexed. Counts build the part that they need by themselves, but a search only uses what is there. It can be stopped and run again.',
    )
    .option('--of <kinds>', `only these of ${KINDS.join(', ')}`, list)
    .action(run);
  addSummaryOption(command);
  addCommonOptions(command);
  addHelpNotes(command, {
    columns: 'With --format json, a list: each kind, the tweets that it covers, and its bytes.',
    memory: 'About 300 MB for each of --jobs, whatever the size of the store.',
    examples: ['oldnews index', 'oldnews index --of word,user --store twitter'],
  });
}

async function run(flags: IndexOptions & CommonFlags & SummaryFlags): Promise<void> {
  const { index } = await import('../api/index.js');
  const reporter = new Reporter(flags);
  const kinds = await index({ ...flags, ...reporter.listeners });
  const size = formatBytes(kinds.reduce((sum, { bytes }) => sum + bytes, 0));
  printSummary(
    reporter,
    flags,
    kinds,
    `The index covers ${plural(kinds[0]?.tweets ?? 0, 'tweet')}, in ${size}.`,
  );
}
