import type { Command } from 'commander';
import type { Stats } from '../api/stats.js';
import type { Damage } from '../errors.js';
import { formatBytes, formatCount } from '../words.js';
import { addCommonOptions, addHelpNotes, type CommonFlags } from './options.js';
import {
  addOutputOptions,
  chosenFormat,
  type OutputFlags,
  writeBytes,
  writeResult,
  writesToTerminal,
} from './output.js';
import { Reporter } from './reporter.js';

interface Flags extends CommonFlags, OutputFlags {
  damage?: boolean;
}

export function define(command: Command): void {
  command
    .summary('say what a store holds')
    .description('Print totals for the whole store, or list the input that was skipped as damaged.')
    .option('--damage', 'list the damage that no good copy has cleared')
    .action(run);
  addOutputOptions(command);
  addCommonOptions(command, { unused: ['jobs'] });
  addHelpNotes(command, {
    columns:
      'One row, or with --format json one object: tweets, duplicates, deletes, notices, damaged, first, last, inputs, unfinished, files, bytes, formatVersion, indexed, indexBytes. With --damage: input, member, line, cause, remedy.',
    memory: 'Little: it reads only the catalog and the headers of the index.',
    examples: ['oldnews stats', 'oldnews stats --damage --format csv'],
  });
}

async function run(flags: Flags): Promise<void> {
  const { stats, storedDamage } = await import('../api/stats.js');
  if (flags.damage) return writeDamage(await storedDamage(flags), flags);

  const totals = await stats(flags);
  const format = chosenFormat(flags) ?? (writesToTerminal(flags) ? 'table' : 'csv');
  const text = format === 'table' ? listOf(totals) : `${JSON.stringify(totals)}\n`;
  if (['table', 'json', 'ndjson'].includes(format))
    await writeBytes(flags, ({ write }) => write(Buffer.from(text)));
  else await writeRow(totals, flags);

  const reporter = new Reporter(flags);
  if (totals.unfinished > 0)
    reporter.note('An ingest is under way or was interrupted. Run it again to finish it.');
  else if (totals.tweets === 0)
    reporter.note('The store has no tweets yet. Add some with "oldnews ingest <archives>".');
}

function listOf(totals: Stats): string {
  const shown = (name: string, value: Stats[keyof Stats]) =>
    typeof value === 'number' ? (/bytes$/i.test(name) ? formatBytes : formatCount)(value) : value || '-';
  return Object.entries(totals)
    .map(([name, value]) => `${name.padEnd(15)}${shown(name, value)}\n`)
    .join('');
}

async function writeRow(totals: Stats, flags: Flags): Promise<void> {
  const { batchOf } = await import('../arrow/batch.js');
  const entries = Object.entries(totals);
  const layout = entries.map(
    ([name, value]) => [name, typeof value === 'number' ? 'float64' : 'text'] as const,
  );
  const cells = entries.map(([name, value]) => [name, [value]]);
  await writeResult([batchOf(Object.fromEntries(layout), Object.fromEntries(cells))], flags, {
    name: 'stats',
  });
}

async function writeDamage(damage: Damage[], flags: Flags): Promise<void> {
  const { batchOf } = await import('../arrow/batch.js');
  const column = (name: keyof Damage) => damage.map((entry) => entry[name] ?? null);
  const batch = batchOf(
    { input: 'text', member: 'text', line: 'float64', cause: 'text', remedy: 'text' },
    {
      input: column('input'),
      member: column('member'),
      line: column('line'),
      cause: column('cause'),
      remedy: column('remedy'),
    },
  );
  await writeResult([batch], flags, { name: 'damage' });
}
