import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { packageFile } from '../package-files.js';
import { EXIT, exitOnClosedPipe, fail } from './exit.js';
import { guard } from './guard.js';

type Definition = { define(command: Command): void };

// Each command's file is loaded only to run it or to list it, and loads the library only once it runs.
const COMMANDS: Record<string, () => Promise<Definition>> = {
  ingest: () => import('./ingest.js'),
  search: () => import('./search.js'),
  rollup: () => import('./rollup.js'),
  series: () => import('./series.js'),
  top: () => import('./top.js'),
  trend: () => import('./trend.js'),
  forecast: () => import('./forecast.js'),
  report: () => import('./report.js'),
  waves: () => import('./waves.js'),
  network: () => import('./network.js'),
  dedupe: () => import('./dedupe.js'),
  filter: () => import('./filter.js'),
  export: () => import('./export.js'),
  index: () => import('./index.js'),
  stats: () => import('./stats.js'),
  verify: () => import('./verify.js'),
  compact: () => import('./compact.js'),
  merge: () => import('./merge.js'),
  generate: () => import('./generate.js'),
  completion: () => import('./completion.js'),
};

const FIRST_STEPS = `
To begin:
  oldnews ingest archives/
  oldnews search 'rain OR snow'
  oldnews top
  oldnews trend <tag>

"oldnews help <command>" gives a command's options, columns and examples.`;

export async function buildProgram(names = Object.keys(COMMANDS)): Promise<Command> {
  const { version, description } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
  const program = new Command('oldnews')
    .description(description)
    .version(version)
    .addHelpText('after', FIRST_STEPS)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'oldnews:')) });
  for (const name of names) (await COMMANDS[name]()).define(program.command(name));
  guard(program);
  return program;
}

export async function main(args: string[]): Promise<void> {
  exitOnClosedPipe();
  try {
    // Completion describes every command, and so needs them all.
    const isAlone = Object.hasOwn(COMMANDS, args[0]) && args[0] !== 'completion';
    const program = await buildProgram(isAlone ? [args[0]] : undefined);
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
    else fail(error);
  }
}
