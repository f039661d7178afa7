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
    .action(run);
  addSummaryOption(command);
  addCommonOptions(command);
  addHelpNotes(command, {
    columns: 'With --format json: dropped, and before and after, each with files and bytes.',
    memory: 'Fixed: one joined file at a time. --drop-deleted also needs 8 bytes of disk for each notice.',
    examples: ['oldnews compact', 'oldnews compact --drop-deleted --store twitter'],
  });
}

async function run(flags: Flags): Promise<void> {
  const { compact } = await import('../api/compact.js');
  const result = await compact(flags);
  const { dropped, before, after } = result;
  const size = ({ files, bytes }: typeof before) => `${plural(files, 'file')} (${formatBytes(bytes)})`;
  const drops = flags.dropDeleted ? `Dropped ${plural(dropped, 'deleted tweet')}. ` : '';
  const joins =
    after.files < before.files
      ? `Compacted ${size(before)} to ${size(after)}.`
      : dropped > 0
        ? `The store now has ${size(after)}.`
        : `Nothing to join among ${size(after)}.`;
  printSummary(new Reporter(flags), flags, result, drops + joins);
}
