import type { Command } from 'commander';
import { formatBytes, plural } from '../words.js';
import { addCommonOptions, addHelpNotes, type CommonFlags, time, wholeNumber } from './options.js';
import { Reporter } from './reporter.js';

interface Flags extends CommonFlags {
  tweets?: number;
  since?: number;
  until?: number;
  seed?: number;
}

export function define(command: Command): void {
  command
    .description('write tars of synthetic tweets, in the form of the Twitter Stream Grab')
    .argument('<dir>', 'the folder to write them in')
    .option('--tweets <n>', 'distinct tweets (default: 150000)', wholeNumber(1))
    .option('--since <time>', 'from this time on, in UTC (default: five years before --until)', time)
    .option('--until <time>', 'up to this time, which is left out (default: 2023)', time)
    .option('--seed <n>', 'the same seed gives the same tweets (default: 1)', wholeNumber(0))
    .action(run);
  addCommonOptions(command, { unused: ['jobs', 'store'] });
  addHelpNotes(command, {
    columns:
      'None: it writes v1.1 tweets, with deletes, notices and repeats among them. Across the span, ' +
      '#solarpunk rises, #planking dies, #vinyl comes back and #coffee holds steady. ' +
      'In the text, "heat pump" rises, "fidget spinner" is a fad, "pumpkin spice" returns each October and 💀 gains on 😂.',
    memory: 'Fixed, but for one compressed minute of tweets.',
    examples: [
      'oldnews generate archive archives/',
      'oldnews generate archive day/ --tweets 4000000 --since 2019-08-01 --until 2019-08-02',
    ],
  });
}

async function run(folder: string, flags: Flags): Promise<void> {
  const { generateArchive } = await import('../api/generate-archive.js');
  const reporter = new Reporter(flags);
  const { tweets, duplicates, deletes, files, bytes } = await generateArchive(folder, {
    ...flags,
    onProgress: reporter.listeners.onProgress,
  });
  reporter.note(
    `Wrote ${plural(tweets, 'tweet')}, ${plural(duplicates, 'duplicate')} and ${plural(deletes, 'delete')} ` +
      `to ${plural(files.length, 'tar')} in ${folder} (${formatBytes(bytes)}).`,
  );
}
