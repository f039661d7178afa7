// Options of the commands that count hashtags.
import { type Command, Option } from 'commander';
import { PERIODS, type Period } from '../time.js';
import { addWindowOptions, list } from './options.js';

export function addPeriodOption(command: Command, byDefault: Period): void {
  command.addOption(new Option('--by <period>', 'the period of a row').choices(PERIODS).default(byDefault));
}

export function addSelectionOptions(command: Command): void {
  command.option('--lang <codes>', 'only tweets in these languages: en, or pt,es', list);
  addWindowOptions(command);
}
