import { join } from 'node:path';
import type { Command } from 'commander';
import { plural } from '../words.js';
import { EXIT } from './exit.js';
import { addCommonOptions, addHelpNotes, type CommonFlags } from './options.js';
import { Reporter } from './reporter.js';
import { addSummaryOption, printSummary, type SummaryFlags } from './summary.js';

interface Flags extends CommonFlags, SummaryFlags {
  repair?: boolean;
}

export function define(command: Command): void {
  command
    .summary('check a store')
    .description(
      'Check the files against the catalog, that no ID is stored twice, and the index against the files. Exits with 1 if anything is wrong.',
    )
    .option(
      '--repair',
      'rebuild a lost catalog, take back files that it does not list, and move bad files to damaged/',
    )
    .action(run);
  addSummaryOption(command);
  addCommonOptions(command);
  addHelpNotes(command, {
    columns: 'With --format json: files, tweets, and faults, each with path, cause, remedy and repaired.',
    memory: 'One file for each job, and the IDs of the files that overlap it.',
    examples: ['oldnews verify', 'oldnews verify --repair && oldnews ingest archives/'],
  });
}

async function run(flags: Flags): Promise<void> {
  const [{ verify }, { storeFolder }] = await Promise.all([
    import('../api/verify.js'),
    import('../store/store.js'),
  ]);
  const reporter = new Reporter(flags);
  const result = await verify({ ...flags, ...reporter.listeners });
  const { files, tweets, faults } = result;
  for (const { path, cause, remedy } of faults) {
    reporter.listeners.onWarning(`${join(storeFolder(flags), path)}: ${cause}. ${remedy}`);
  }
  const left = faults.filter(({ repaired }) => !repaired).length;
  if (left > 0) process.exitCode = EXIT.failed;
  const verdict = faults.length === 0 ? 'all is well' : plural(faults.length, 'fault');
  const repairs = left < faults.length ? `, ${faults.length - left} repaired` : '';
  printSummary(
    reporter,
    flags,
    result,
    `Checked ${plural(tweets, 'tweet')} and ${plural(files, 'file')}: ${verdict}${repairs}.`,
  );
}
