// What runs before every command, so that none can lose data by a slip in its paths or by a signal.
//
// A command's paths are found from its own definition. An option whose value is called <file>, <dir> or <table> is
// read, and so is an argument called input or store, unless the option is one of the outputs below.
import { fstatSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { readHead } from '../input/head.js';
import { formatOfPath } from '../output/format.js';
import { type Read, refuseOverlap, type Written } from '../output/overlap.js';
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
  const flags = command.opts();
  const outputs: Written[] = [];
  const inputs: Read[] = [];
  for (const option of command.options) {
    const role = option.long as string;
    if (role === '--store' || !(OUTPUTS.includes(role) || PATH_OPTION.test(option.flags))) continue;
    for (const path of pathsIn(flags[option.attributeName()])) {
      if (!OUTPUTS.includes(role))
        inputs.push({ role, path, reads: command.name() === 'waves' ? isAvro : undefined });
      else if (role !== '--output') outputs.push({ role, path, isKept: role === '--state' });
      else if (!STDOUT_NAMES.includes(path))
        outputs.push({ role: '-o', path, isKept: isDatabase(path, flags.format) });
    }
  }
  for (const [at, argument] of command.registeredArguments.entries()) {
    if (!PATH_ARGUMENTS.includes(argument.name())) continue;
    for (const path of pathsIn(command.processedArgs[at])) inputs.push({ role: 'an input', path });
  }
  if (fstatSync(0).isFile()) inputs.push({ role: 'standard input', path: '/dev/stdin' });

  const store = flags.store || process.env.OLDNEWS_STORE || 'oldnews-store';
  const named = inputs.filter(({ path }) => path !== '-');
  // With -o, nothing else goes to standard output, so another option may name it.
  const hasFile = outputs.some(({ role }) => role === '-o');
  refuseOverlap(hasFile ? outputs : [...outputs, ...redirection(command)], named, store);
  if (hasFile) refuseOverlap(redirection(command), named, store);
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
