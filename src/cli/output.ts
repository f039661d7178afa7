// Where a command's result goes, and in what format.
import type { Writable } from 'node:stream';
import { type Command, Option } from 'commander';
import { codeOf, UsageError } from '../errors.js';
import { closeAfter, type Destination, isSpecialFile, openDestination } from '../output/destination.js';
import {
  ALL_FORMATS,
  compressionOf,
  extensionOf,
  FORMATS,
  type Format,
  formatOfPath,
  isBinary,
  type SinkOptions,
} from '../output/format.js';
import { type Batches, drain } from '../output/sink.js';
import { EXIT } from './exit.js';
import { STDOUT_NAMES } from './guard.js';
import { undoneBySignal } from './signals.js';

export interface OutputFlags {
  format?: Format;
  output?: string;
  escapeFormulas?: boolean;
  partitionBy?: string;
}

export interface OutputDefaults {
  /** Used in place of "a table on a terminal, CSV otherwise". */
  format?: Format;
  /** The SQLite table, the sheet's name. */
  name: string;
  /** The columns that identify a row, for SQLite and MongoDB. */
  key?: string[];
  /** For a graph: false if an edge has no direction. */
  directed?: boolean;
  /** Set it when the input is a pipe: a table then shows every row as it comes, and SQLite commits each batch. */
  live?: boolean;
}

/** A table that nobody asked for by name is cut here. */
const TERMINAL_ROWS = 40;
/** Extensions that promise no format, and so get the command's default. */
const PLAIN_EXTENSIONS = ['', '.txt', '.out', '.log', '.tmp', '.fifo', '.pipe'];

export function addOutputOptions(command: Command, { graphs = false } = {}): void {
  command
    .addOption(new Option('--format <format>', 'the output format').choices(graphs ? ALL_FORMATS : FORMATS))
    .option(
      '-o, --output <file>',
      'write to a file, in the format of its extension; .gz or .zst compresses it',
    )
    .option('--no-escape-formulas', "in CSV and TSV, put no ' before text that a spreadsheet would run")
    .option('--partition-by <column>', 'write -o as a folder of Parquet, split by this column');
}

/** The format that the flags ask for. Undefined leaves it to the command: a chart, say, or the input's lines. */
export function chosenFormat({ format, output, partitionBy }: OutputFlags): Format | undefined {
  const chosen = format ?? formatOfPath(output ?? '') ?? (partitionBy === undefined ? undefined : 'parquet');
  if (chosen || PLAIN_EXTENSIONS.includes(extensionOf(output ?? ''))) return chosen;
  throw new UsageError(
    `${output}: its extension names no format. Add --format with one of ${FORMATS.join(', ')}.`,
  );
}

export function writesToTerminal(flags: OutputFlags): boolean {
  return targetOf(flags) === process.stdout && process.stdout.isTTY === true;
}

/** Whether bytes reach their reader as they are written, and not in a file that appears at the end. */
export function writesToStream(flags: OutputFlags): boolean {
  const target = targetOf(flags);
  return typeof target !== 'string' || (isSpecialFile(target) && !compressionOf(target));
}

/** How wide stdout is and whether it takes colour, for what is drawn on a terminal. */
export function terminalStyle(): { width: number; color: boolean } {
  const { columns, isTTY } = process.stdout;
  return {
    width: columns || 80,
    color: isTTY === true && !process.env.NO_COLOR && process.env.TERM !== 'dumb',
  };
}

/** Writes a result as the flags ask, and returns its number of rows. Bad flags fail before a batch is read. */
export async function writeResult(
  batches: Batches,
  flags: OutputFlags,
  defaults: OutputDefaults,
): Promise<number> {
  const terminal = writesToTerminal(flags);
  const chosen = chosenFormat(flags);
  const format = chosen ?? defaults.format ?? (terminal ? 'table' : 'csv');
  if (terminal && isBinary(format)) {
    throw new UsageError(`${format} is binary, and would garble the terminal. Add -o FILE, or pipe it on.`);
  }
  const { escapeFormulas, partitionBy } = flags;
  const options: SinkOptions = { ...defaults, format, escapeFormulas, partitionBy };
  if (terminal) Object.assign(options, terminalStyle());
  if (terminal && !chosen && !defaults.live) options.maxRows = TERMINAL_ROWS;

  const target = targetOf(flags);
  const { createSink } = await import('../output/create-sink.js');
  const sink = await createSink(target, options);
  const write = () => drain(batches, sink).catch(exitIfPipeClosed);
  // A database that exists is changed in place. Closing it takes back the changes, and leaves no journal behind.
  return format === 'sqlite' ? undoneBySignal(() => sink.close(new Error('stopped')), write) : write();
}

/**
 * Lends stdout, or the file of `-o`, to work that writes its own bytes, such as an input's lines or HTML. The
 * file appears once the work is done, and not at all if it throws.
 */
export async function writeBytes<T>(
  flags: Pick<OutputFlags, 'output'>,
  work: (destination: Pick<Destination, 'write'>) => Promise<T>,
): Promise<T> {
  const destination = await openDestination(targetOf(flags));
  return closeAfter(destination, () => work(destination)).catch(exitIfPipeClosed);
}

function targetOf({ output }: OutputFlags): string | Writable {
  if (output === '') throw new UsageError('-o was given an empty name. Name a file, or leave -o out.');
  return output === undefined || STDOUT_NAMES.includes(output) ? process.stdout : output;
}

/** A FIFO's reader may leave early, just as stdout's may. */
function exitIfPipeClosed(error: unknown): never {
  if (codeOf(error) === 'EPIPE') process.exit(EXIT.done);
  throw error;
}
