import type { Command } from 'commander';
import type { Batches } from '../output/sink.js';

export interface OutputFlags {
  format?: string;
  output?: string;
}

export interface OutputDefaults {
  /** Used in place of "a table on a terminal, CSV otherwise". */
  format?: string;
  /** The SQLite table, the sheet's name. */
  name: string;
  /** The columns that identify a row, for sinks that upsert. */
  key?: string[];
}

export function addOutputOptions(command: Command): void {
  command.option('--format <format>', 'output format').option('-o, --output <file>', 'write to a file');
}

export async function writeResult(
  batches: Batches,
  _flags: OutputFlags,
  _defaults: OutputDefaults,
): Promise<number> {
  let rows = 0;
  for await (const batch of batches) {
    for (const row of batch) console.log(row.toArray().join(','));
    rows += batch.numRows;
  }
  return rows;
}
