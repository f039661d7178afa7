// Options of the commands that count hashtags.
import { type Command, Option } from 'commander';
import { PERIODS, type Period } from '../time.js';
import { addWindowOptions, list, time } from './options.js';

export function addPeriodOption(command: Command, byDefault: Period): void {
  command.addOption(new Option('--by <period>', 'the period of a row').choices(PERIODS).default(byDefault));
}

export function addSelectionOptions(command: Command): void {
  addLanguageOption(command);
  addWindowOptions(command);
}

export function addTrendOptions(command: Command): void {
  addLanguageOption(command);
  command
    .option('--since <time>', 'look at nothing before this time, in UTC: 2019, 2019-08-01T06:00', time)
    .option('--at <time>', 'where the windows end (default: the end of the last hour collected)', time)
    .option(
      '--counts <file>',
      'read a CSV of time, count and perhaps total, or twarc2 counts, not the store',
    );
}

function addLanguageOption(command: Command): void {
  command.option('--lang <codes>', 'only tweets in these languages: en, or pt,es', list);
}
