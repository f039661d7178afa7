// Options that several commands share, and the shape of every command's help.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../errors.js';
import { toDuration, toTime } from '../time.js';

/** Turns a parser's error into commander's, which names the option. */
export function parsed<T>(parse: (text: string) => T): (text: string) => T {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  };
}

export const time = parsed(toTime);
export const duration = parsed(toDuration);

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
  };
}

/** For an option that takes `a,b` and may be given again. */
export function list(text: string, earlier: string[] = []): string[] {
  const items = text.split(',').map((item) => item.trim());
  if (items.includes('')) throw new InvalidArgumentError('It has an empty item.');
  return [...earlier, ...items];
}

/** For an option that may be given again, and whose value may hold a comma. */
export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export interface CommonFlags {
  store?: string;
  jobs?: number;
  quiet?: boolean;
}

/**
 * Every command takes these, so that a script can pass the same ones to all. Those that a command has no use for
 * are left out of its help.
 */
export function addCommonOptions(
  command: Command,
  { unused = [] }: { unused?: (keyof CommonFlags)[] } = {},
): void {
  const options = [
    new Option('--store <dir>', 'the store (default: $OLDNEWS_STORE, else ./oldnews-store)'),
    new Option('--jobs <n>', 'worker threads (default: one a core)').argParser(wholeNumber(1)),
    new Option('-q, --quiet', 'print no progress or summary'),
  ];
  for (const option of options)
    command.addOption(option.hideHelp(unused.some((name) => name === option.name())));
}

export interface InputFlags extends CommonFlags {
  bzip2?: 'kernel' | 'portable';
  allowDamage?: boolean;
  map?: string[];
  timezone?: string;
  dateOrder?: 'dmy' | 'mdy';
}

export function addInputOptions(command: Command): void {
  const forTables = [
    new Option('--map <pairs>', "which of a table's columns holds what: text=Body,created_at=When").argParser(
      repeated,
    ),
    new Option('--timezone <zone>', "the zone of a table's times that name none (default: UTC)"),
    new Option('--date-order <order>', 'whether 01/02/2019 has the day or the month first').choices([
      'dmy',
      'mdy',
    ]),
  ];
  for (const option of forTables)
    if (!command.options.some(({ long }) => long === option.long)) command.addOption(option);
  command
    .addOption(new Option('--bzip2 <decoder>', 'the bzip2 decoder').choices(['kernel', 'portable']))
    .option('--allow-damage', 'exit with 0, not 3, when damaged input was skipped');
}

export function addWindowOptions(command: Command): void {
  command
    .option('--since <time>', 'from this time on, in UTC: 2019, 2019-08-01, 2019-08-01T06:00', time)
    .option('--until <time>', 'up to this time, which is left out', time);
}

export interface HelpNotes {
  columns: string;
  memory: string;
  examples: [string, string, ...string[]];
}

export function addHelpNotes(command: Command, { columns, memory, examples }: HelpNotes): void {
  command.addHelpText('after', () => {
    const wrap = (text: string) => command.createHelp().boxWrap(text, 78);
    const section = (title: string, body: string) => `\n${title}:\n${body.replace(/^/gm, '  ')}`;
    return [
      section('Columns', wrap(columns)),
      section('Memory', wrap(memory)),
      section('Examples', examples.join('\n')),
    ].join('\n');
  });
}
