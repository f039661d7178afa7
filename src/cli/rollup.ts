import { type Command, Option } from 'commander';
import { OUTPUT_MODES } from '../analysis/output-mode.js';
import type { RollupOptions } from '../api/rollup.js';
import {
  addKindOptions,
  addPeriodOption,
  addQueryOption,
  addSelectionOptions,
  tableOf,
} from './count-options.js';
import {
  addCommonOptions,
  addHelpNotes,
  addInputOptions,
  duration,
  type InputFlags,
  wholeNumber,
} from './options.js';
import { addOutputOptions, type OutputFlags, writeResult, writesToTerminal } from './output.js';
import { Reporter } from './reporter.js';
import { stopSignal } from './signals.js';

type Flags = RollupOptions & InputFlags & OutputFlags;

export function define(command: Command): void {
  command
    .summary('count hashtags, words or users per hour')
    .description(
      'Count each hashtag, or each term of another kind, per hour: in the store, or straight from the inputs.',
    )
    .argument('[input...]', 'files, folders or - for standard input, to count in place of the store');
  addPeriodOption(command, 'hour');
  addKindOptions(command);
  addQueryOption(command);
  addSelectionOptions(command);
  command
    .option('--top <n>', 'only the most used terms of each period', wholeNumber(1))
    .option('--min-count <n>', 'only rows with at least this count', wholeNumber(0))
    .option('--no-retweets', 'leave retweets out')
    .option('--keep-case', 'count each spelling apart')
    .option('--top-level', 'only the outer entities.hashtags, as most tools read them')
    .addOption(
      new Option(
        '--output-mode <mode>',
        'live: write closed periods, changed rows or all rows (default: append with a watermark, else update)',
      ).choices(OUTPUT_MODES),
    )
    .option('--trigger <duration>', 'live: how often to write (default: within a second)', duration)
    .option('--watermark <duration>', 'live: close a period once tweets are this far past its end', duration);
  addOutputOptions(command);
  addInputOptions(command);
  addCommonOptions(command);
  addHelpNotes(command, {
    columns:
      'time, hashtag, count; by time, count descending, then term. With --of, the second column has the name of that kind. A hashtag twice in a tweet is two uses, any other term counts once a tweet, and a tweet seen twice counts once.',
    memory:
      "From the store, a few days of counts, or one period's if that is more. From inputs, every row and about 12 bytes a tweet; with --watermark, only those of the open periods.",
    examples: [
      'oldnews rollup --by day --lang en --top 10',
      'oldnews rollup archive.tar --of emoji -o counts.parquet',
      'kcat -C -b broker -t twitter -u | oldnews rollup - --watermark 10m',
    ],
  });
  command.action(run);
}

async function run(inputs: string[], flags: Flags): Promise<void> {
  // A file's counts are wrong if it is cut short, but stopping is the only way that a pipe may ever end.
  const signal = inputs.includes('-') ? stopSignal() : undefined;
  const live = (flags.outputMode ?? flags.trigger ?? flags.watermark) !== undefined;
  const reporter = new Reporter(flags, { progress: !(live && writesToTerminal(flags)) });
  const { rollup } = await import('../api/rollup.js');
  async function* batches() {
    for await (const batch of rollup(inputs, { ...flags, ...reporter.listeners, signal })) {
      reporter.clearProgress();
      yield batch;
    }
  }
  await writeResult(batches(), flags, {
    name: tableOf('rollup', flags.of),
    key: ['time', flags.of ?? 'hashtag'],
    live,
  });
}
