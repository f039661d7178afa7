import type { Command } from 'commander';
import type { CompactOptions } from '../api/compact.js';
import { formatBytes, plural } from '../words.js';
import { addCommonOptions, addHelpNotes, type CommonFlags } from './options.js';
import { Reporter } from './reporter.js';
import { addSummaryOption, printSummary, type SummaryFlags } from './summary.js';

type Flags = CompactOptions & CommonFlags & SummaryFlags;

export function define(command: Command): void {
  command
    .summary("join a store's small files")
    .description('Join the small files that many small ingests leave. It can be stopped and run again.')
    .option('--drop-deleted', 'also remove the tweets that have a delete notice, and keep them out for good')
    .option('--upgrade', 'also move an older store to the present format, with its new columns null')
    .action(run);
  addSummaryOption(command);
  addCommonOptions(command);
  addHelpNotes(command, {
    columns:
      'With --format json: dropped, upgraded (files), and before and after, each with files and bytes.',
    memory: 'Fixed: one joined file for each job. --drop-deleted also needs 8 bytes of disk for each notice.',
    examples: [
      'oldnews compact',
      'oldnews compact --drop-deleted --store twitter',
      'oldnews compact --upgrade',
    ],
  });
}

async function run(flags: Flags): Promise<void> {
  const { compact } = await import('../api/compact.js');
  const reporter = new Reporter(flags);
  const result = await compact({ ...flags, ...reporter.listeners });
  const { dropped, upgraded, before, after } = result;
  const size = ({ files, bytes }: typeof before) => `${plural(files, 'file')} (${formatBytes(bytes)})`;
  const drops = flags.dropDeleted ? `Dropped ${plural(dropped, 'deleted tweet')}. ` : '';
  const upgrades =
    upgraded > 0
      ? `Upgraded ${plural(upgraded, 'file')}. `
      : flags.upgrade
        ? 'The store has the present format. '
        : '';
  const joins =
    after.files < before.files
      ? `Compacted ${size(before)} to ${size(after)}.`
      : dropped + upgraded > 0
        ? `The store now has ${size(after)}.`
        : `Nothing to join among ${size(after)}.`;
  printSummary(reporter, flags, result, upgrades + drops + joins);
}
