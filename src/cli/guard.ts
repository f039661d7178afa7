// What runs before every command, so that none can lose data by a slip in its paths or by a signal.
//
// A command's paths are found from its own definition. An option whose value is called <file>, <dir> or <table> is
// read, and so is an argument called input or store, unless the option is one of the outputs below.

import type { Command, Option } from 'commander';
import { readHead } from '../input/paths.js';
import { formatOfPath } from '../output/format.js';
import { type NamedPath, type Read, refuseOverlap, type Written } from '../output/overlap.js';
import { fstatSync, statSync } from '../stat.js';
import { clearUnfinishedOnSignals } from './signals.js';

const OUTPUTS = ['--output', '--duplicates', '--missing', '--state'];
const PATH_OPTION = /[<[](file|dir|table)(\.\.\.)?[>\]]/;
const PATH_ARGUMENTS = ['input', 'store'];
const STDOUT = '/dev/stdout';
export const STDOUT_NAMES = ['-', STDOUT, '/dev/fd/1'];

export function guard(program: Command): void {
  program.hook('preAction', (_, command) => {
    checkPaths(command);
    clearUnfinishedOnSignals();
  });
}

function checkPaths(command: Command): void {
  const [outputs, inputs] = [outputsOf(command), inputsOf(command)];
  const store = command.opts().store || process.env.OLDNEWS_STORE || 'oldnews-store';
  const stdout = redirection(command);
  // With -o, no rows go to standard output, so another option may name it.
  const hasFile = outputs.some(({ role }) => role === '-o');
  for (const group of hasFile ? [outputs, stdout] : [[...outputs, ...stdout]])
    refuseOverlap(group, inputs, store);
}

function outputsOf(command: Command): Written[] {
  return optionPaths(command, ({ long = '' }) => OUTPUTS.includes(long)).flatMap(({ role, path }) => {
    if (role !== '--output') return { role, path, isKept: role === '--state' };
    return STDOUT_NAMES.includes(path)
      ? []
      : { role: '-o', path, isKept: isDatabase(path, command.opts().format) };
  });
}

function inputsOf(command: Command): Read[] {
  const isRead = ({ long = '', flags }: Option) =>
    PATH_OPTION.test(flags) && ![...OUTPUTS, '--store'].includes(long);
  const options = optionPaths(command, isRead).map((read) => ({
    ...read,
    reads: read.role === '--avro' ? isAvro : undefined,
  }));
  const named = command.registeredArguments
    .flatMap((argument, at) =>
      PATH_ARGUMENTS.includes(argument.name()) ? pathsIn(command.processedArgs[at]) : [],
    )
    .map((path) => ({ role: 'an input', path }));
  const stdin = fstatSync(0).isFile() ? [{ role: 'standard input', path: '/dev/stdin' }] : [];
  return [...options, ...named, ...stdin].filter(({ path }) => path !== '-');
}

function optionPaths(command: Command, isWanted: (option: Option) => boolean): NamedPath[] {
  return command.options.filter(isWanted).flatMap((option) =>
    pathsIn(command.getOptionValue(option.attributeName())).map((path) => ({
      role: option.long as string,
      path,
    })),
  );
}

/** A file that the shell has just made in a folder of inputs, or a log there, is passed over when that is read. */
function redirection({ options }: Command): Written[] {
  const stats = fstatSync(1);
  const givesRows = options.some(({ long }) => long === '--output');
  return stats.isFile()
    ? [{ role: 'standard output', path: STDOUT, isKept: stats.size === 0 || !givesRows }]
    : [];
}

const pathsIn = (value: unknown) =>
  [value].flat().filter((path): path is string => typeof path === 'string' && path !== '');

const isDatabase = (path: string, format?: string) =>
  (format ?? formatOfPath(path)) === 'sqlite' && startsWith(path, 'SQLite format 3');

const isAvro = (path: string) => /\.avro$/i.test(path) || startsWith(path, 'Obj\x01');

function startsWith(path: string, magic: string): boolean {
  return (
    statSync(path, { throwIfNoEntry: false })?.isFile() === true &&
    readHead(path, magic.length)?.toString('latin1') === magic
  );
}
