// The options that `filter` and `export` share.
import type { Command } from 'commander';
import { addSelectionOptions } from './count-options.js';
import { list, repeated } from './options.js';

export function addFilterOptions(command: Command): void {
  addSelectionOptions(command);
  command
    .option('--hashtag <tags>', 'only tweets with one of these hashtags, in any case', list)
    .option('--user <users>', 'only tweets by one of these screen names or user IDs', list)
    .option('--match <regex>', 'only tweets whose full text matches; start with (?i) to ignore case')
    .option('--no-retweets', 'leave retweets out')
    .option('--profanity', 'leave out tweets with a word of the built-in English list')
    .option('--ban <file>', 'leave out tweets with a word or phrase of this list, one a line', repeated)
    .option('--invert', 'keep exactly the tweets that the options above would leave out')
    .option('--select <columns>', 'only these columns, in this order: id,text', list);
}
