import { type Command, Option } from 'commander';
import type { WavesOptions } from '../api/waves.js';
import { addQueryOption } from './count-options.js';
import {
  addCommonOptions,
  addHelpNotes,
  addWindowOptions,
  type CommonFlags,
  list,
  wholeNumber,
} from './options.js';
import { addOutputOptions, type OutputFlags, writeResult } from './output.js';
import { Reporter } from './reporter.js';

export function define(command: Command): void {
  command
    .summary('rank messages by retweets in their first waves')
    .description(
      'Rank messages by the retweets in their first and second waves: of the store, or of Avro tables.',
    )
    .option('--avro <dir>', 'read the four Avro tables in this folder, found by their columns')
    .option('--users <table>', 'the table of USER_ID, FIRST_NAME, LAST_NAME')
    .option('--texts <table>', 'the table of MESSAGE_ID, TEXT')
    .option('--messages <table>', 'the table of USER_ID, MESSAGE_ID')
    .option('--retweets <table>', 'the table of USER_ID, SUBSCRIBER_ID, MESSAGE_ID')
    .option('--top <n>', 'rows to print (default: 10)', wholeNumber(1))
    .option('--depth <n>', 'waves to count (default: 2)', wholeNumber(1))
    .addOption(
      new Option('--by <what>', 'rank messages (the default) or their authors').choices(['message', 'user']),
    )
    .option('--totals', 'store: add the greatest retweet total that Twitter reported')
    .option('--per-wave', 'add a column for each wave')
    .addOption(
      new Option('--join <key>', 'Avro: "subscriber" joins wave 2 as the original Spark job does').choices([
        'message',
        'subscriber',
      ]),
    )
    .option('--lang <codes>', 'store: only tweets in these languages, such as en,es', list);
  addWindowOptions(command);
  addQueryOption(command);
  command.option('--memory <mb>', 'megabytes of retweets to hold at once (default: 512)', wholeNumber(1));
  addOutputOptions(command);
  addCommonOptions(command);
  addHelpNotes(command, {
    columns:
      'USER_ID, FIRST_NAME, LAST_NAME, MESSAGE_ID, TEXT, NUMBER_RETWEETS. The store has SCREEN_NAME for the two ' +
      "names, and counts the posts in its sample, not Twitter's own totals. --by user drops MESSAGE_ID and TEXT; " +
      '--per-wave adds WAVE_1, WAVE_2 and so on, and --totals REPORTED_RETWEETS.',
    memory: 'About --memory, beyond which retweets wait in a temporary file in $TMPDIR.',
    examples: ['oldnews waves --avro input/', 'oldnews waves --since 2019-08 --lang en --depth 3 --per-wave'],
  });
  command.action(run);
}

async function run(flags: WavesOptions & CommonFlags & OutputFlags): Promise<void> {
  const { waves } = await import('../api/waves.js');
  const reporter = new Reporter(flags, { progress: false });
  // Two tables, so that both rankings can be kept in one database.
  const table =
    flags.by === 'user'
      ? { name: 'waves_by_user', key: ['USER_ID'] }
      : { name: 'waves', key: ['USER_ID', 'MESSAGE_ID'] };
  const rows = await writeResult(waves({ ...flags, onWarning: reporter.listeners.onWarning }), flags, table);
  if (rows === 0) reporter.note('No retweets were found.');
}
