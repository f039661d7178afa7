// Options that choose tweets, and say what to count in them.
import { type Command, Option } from 'commander';
import { KINDS } from '../query/kinds.js';
import { PERIODS, type Period } from '../time.js';
import { addWindowOptions, list, repeated } from './options.js';

export function addPeriodOption(command: Command, byDefault: Period): void {
  command.addOption(new Option('--by <period>', 'the period of a row').choices(PERIODS).default(byDefault));
}

export function addKindOptions(command: Command): void {
  command
    .addOption(new Option('--of <kind>', 'what to count (default: hashtag)').choices(KINDS))
    .option('--all-words', 'with --of word, keep stop words such as "the"');
}

export function addQueryOption(command: Command): void {
  command.option(
    '--query <query>',
    "only tweets that match this, in the language of Twitter's search",
    repeated,
  );
}

export function addSelectionOptions(command: Command): void {
  command.option('--lang <codes>', 'only tweets in these languages: en, or pt,es', list);
  addWindowOptions(command);
}

/** Those that `filter`, `export` and `search` share. */
export function addFilterOptions(command: Command): void {
  addSelectionOptions(command);
  command
    .option('--hashtag <tags>', 'only tweets with one of these hashtags, in any case', list)
    .option('--user <users>', 'only tweets by one of these screen names or user IDs', list)
    .option('--match <regex>', 'only tweets whose full text matches; start with (?i) to ignore case')
    .option('--users <file>', 'only tweets by an author of this list', repeated)
    .option('--words <file>', 'only tweets with a word, phrase or tag of this list', repeated)
    .option('--tweets <file>', 'only tweets whose ID is in this list', repeated)
    .option('--missing <file>', 'with --tweets, write the IDs that were not found to this file')
    .option('--no-retweets', 'leave retweets out')
    .option('--profanity', 'leave out tweets with a word of the built-in English list')
    .option('--ban <file>', 'leave out tweets with a word or phrase of this list, one a line', repeated)
    .option('--invert', 'keep exactly the tweets that the options above would leave out')
    .option('--select <columns>', 'only these columns, in this order: id,text', list);
}

/** Each kind has a table of its own, so that several can be kept in one database. */
export const tableOf = (command: string, kind = 'hashtag') =>
  kind === 'hashtag' ? command : `${command}_${kind}`;
