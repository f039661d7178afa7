import type { Command } from 'commander';
import type { PlainBatch } from '../arrow/plain.js';
import type { Condition } from '../query/condition.js';
import { formatCount, plural } from '../words.js';
import { addExportOptions, type ExportFlags, writeTweets } from './export.js';
import { addHelpNotes } from './options.js';
import { chosenFormat, terminalStyle, writesToTerminal } from './output.js';
import { Reporter } from './reporter.js';

/** A list that nobody gave a length is cut here. */
const SHOWN = 20;

export function define(command: Command): void {
  command
    .summary("find tweets, in the language of Twitter's search")
    .description(
      "Find the store's tweets that match a query: a list with the matches marked on a terminal, and NDJSON elsewhere unless a format is named.",
    )
    .argument(
      '<query...>',
      'words, "phrases", #tags, @names and operators such as from:, joined by a space, OR and -',
    )
    // A query may start with a minus.
    .allowUnknownOption();
  addExportOptions(command);
  addHelpNotes(command, {
    columns: 'Those that "oldnews export --help" lists.',
    memory:
      'Two files of the store for each of --jobs. After "oldnews index", only the parts that can match are read.',
    examples: [
      `oldnews search '("climate change" OR #climate) lang:en -is:retweet' -o climate.xlsx`,
      "oldnews search 'from:nasa has:images' --limit 5",
    ],
  });
  command.action(run);
}

async function run(words: string[], given: ExportFlags, command: Command): Promise<void> {
  const stray = words.find((word) => word.startsWith('--'));
  if (stray) command.error(`error: unknown option '${stray}'`);
  // `-obama` would be taken for `-o bama`, and `-quake` for `-q`.
  const args = command.parent?.args ?? [];
  const mistaken = args.slice(0, [...args, '--'].indexOf('--')).find((arg) => /^-[oq]./.test(arg));
  if (mistaken)
    command.error(`error: ${mistaken} could be an option. Put the options first, then -- and the query.`);
  const flags = { ...given, query: words.join(' ') };
  if (flags.ids || flags.select || chosenFormat(flags) || !writesToTerminal(flags))
    return writeTweets(flags, 'Found');

  const [{ readStoredTweets }, { drawTweets, SHOWN_COLUMNS }] = await Promise.all([
    import('../answers/export.js'),
    import('../output/search-screen.js'),
  ]);
  const reporter = new Reporter(flags);
  const limit = flags.limit ?? SHOWN;
  let where: Condition | undefined;
  let total = 0;
  const show = async (tweets: PlainBatch) => {
    reporter.clearProgress();
    process.stdout.write(await drawTweets(tweets, where as Condition, terminalStyle()));
    total += tweets.length;
  };
  const options = { ...flags, ...reporter.listeners, limit, select: SHOWN_COLUMNS };
  for await (const tweets of readStoredTweets(options, (condition) => (where = condition)))
    await show(tweets);
  if (total === limit) {
    total = 0;
    const counting = {
      ...options,
      limit: undefined,
      select: ['id' as const],
      missing: undefined,
      onWarning: undefined,
    };
    for await (const { length } of readStoredTweets(counting)) total += length;
  }
  reporter.clearProgress();
  const more =
    total > limit
      ? ` These are the first ${formatCount(limit)}: --limit shows more, and -o FILE saves them all.`
      : '';
  process.stdout.write(`${plural(total, 'tweet')} ${total === 1 ? 'matches' : 'match'}.${more}\n`);
}
