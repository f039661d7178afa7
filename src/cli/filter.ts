import type { Command } from 'commander';
import type { FilterOptions, FilterTotals } from '../api/filter.js';
import { lineFormatFor } from '../pipeline/line-format.js';
import { formatCount, plural } from '../words.js';
import { addFilterOptions, addQueryOption } from './count-options.js';
import { addHelpNotes } from './options.js';
import { chosenFormat, writeResult } from './output.js';
import { addPipeOptions, openPipe, type PipeFlags, writeLines } from './pipe.js';

type Flags = FilterOptions & PipeFlags;

export function define(command: Command): void {
  command
    .summary('keep the tweets that match a query')
    .description(
      'Pass on the tweets that meet every condition given. Deletes and other notices are left out.',
    );
  addQueryOption(command);
  addFilterOptions(command);
  addPipeOptions(command);
  addHelpNotes(command, {
    columns:
      'None: each line passes through byte for byte. With --select or a format, the columns that "oldnews export --help" lists.',
    memory: 'A few megabytes of input a worker, and the word lists.',
    examples: [
      "oldnews filter archive.tar --query 'rain -is:retweet' > rain.ndjson",
      'kcat -C -b broker -t twitter -u | oldnews filter --lang en --profanity --select id,text --format mongo',
    ],
  });
  command.action(run);
}

async function run(named: string[], flags: Flags): Promise<void> {
  const inputs = named.length > 0 ? named : ['-'];
  const format = chosenFormat(flags);
  const pipe = openPipe(inputs, flags);
  const { filter, filterLines } = await import('../api/filter.js');
  let totals: FilterTotals = { kept: 0, dropped: 0 };
  // A name such as rain.ndjson fits the lines as they are, which hold far more than the columns do.
  const lineFormat = flags.select || flags.format ? undefined : lineFormatFor(format);
  const options: FilterOptions = {
    ...flags,
    ...pipe.options,
    lineFormat,
    onTotals: (final) => (totals = final),
  };
  if (lineFormat || (!format && !flags.select)) {
    await writeLines(filterLines(inputs, options), flags);
  } else {
    const defaults = { format: 'ndjson' as const, name: 'tweets', key: ['id'], live: pipe.live };
    await writeResult(filter(inputs, options), flags, defaults);
  }
  pipe.reporter.note(`Kept ${formatCount(totals.kept)} of ${plural(totals.kept + totals.dropped, 'tweet')}.`);
}
