// The four tables of a retweet network, told apart by their columns because people name them freely.
import { resolve } from 'node:path';
import { OldnewsError, UsageError } from '../../errors.js';
import type { AvroFile } from './container.js';
import { openTable, tablesIn } from './folder.js';
import { fieldsNamed } from './schema.js';
import { type AvroTable, columnNames, type Warn } from './table.js';

export const ROLE_COLUMNS = {
  users: ['USER_ID', 'FIRST_NAME', 'LAST_NAME'],
  texts: ['MESSAGE_ID', 'TEXT'],
  messages: ['USER_ID', 'MESSAGE_ID'],
  retweets: ['USER_ID', 'SUBSCRIBER_ID', 'MESSAGE_ID'],
} as const;

export type Role = keyof typeof ROLE_COLUMNS;

export const ROLES = Object.keys(ROLE_COLUMNS) as Role[];

export type TablePaths = { [R in Role | 'avro']?: string };

/** Retweets have the columns of messages too, and are never taken for them. */
function rolesOf(file: AvroFile): Role[] {
  const roles = ROLES.filter((role) =>
    ROLE_COLUMNS[role].every((name) => fieldsNamed(file.type, name).length > 0),
  );
  return roles.includes('retweets') ? ['retweets'] : roles;
}

const fits = (table: AvroTable, role: Role) => table.parts.some((file) => rolesOf(file).includes(role));

/** The tables that are named outright, and the rest from the `avro` folder. */
export function findTables(paths: TablePaths, warn?: Warn): Record<Role, AvroTable> {
  const { avro: folder } = paths;
  const unnamed = ROLES.filter((role) => paths[role] === undefined);
  if (folder === undefined && unnamed.length > 0) {
    const flags = unnamed.map((role) => `--${role}`).join(', ');
    throw new UsageError(`four Avro tables are needed. Add ${flags}, or a folder to search with --avro.`);
  }
  const found = folder && unnamed.length > 0 ? tablesIn(folder, (file) => rolesOf(file).join(), warn) : [];
  const candidates = ROLES.map((role) => {
    const path = paths[role];
    return path === undefined ? found.filter((table) => fits(table, role)) : [openTable(path, warn)];
  });
  eliminate(candidates);

  const problems = ROLES.flatMap((role, at) =>
    candidates[at].length === 1 ? [] : problem(role, candidates[at]),
  );
  if (problems.length > 0) throw new OldnewsError(`${folder}: ${[...problems, inventory(found)].join('\n')}`);
  for (const table of found.filter((table) => !ROLES.some((role) => fits(table, role)))) {
    warn?.(
      `${table.path}: not used, as its columns (${columnNames(table.parts[0])}) fit none of the four tables.`,
    );
  }
  return Object.fromEntries(ROLES.map((role, at) => [role, candidates[at][0]])) as Record<Role, AvroTable>;
}

/** Extra columns can fit a table for two roles. One that a role cannot do without drops out of other contests. */
function eliminate(candidates: AvroTable[][]): void {
  for (let round = 1; round < candidates.length; round++) {
    const taken = candidates.filter((tables) => tables.length === 1).map(([table]) => resolve(table.path));
    for (const [at, tables] of candidates.entries()) {
      const free = tables.filter((table) => !taken.includes(resolve(table.path)));
      if (free.length > 0) candidates[at] = free;
    }
  }
}

function problem(role: Role, tables: AvroTable[]): string {
  const sought = `the columns of ${role} (${ROLE_COLUMNS[role].join(', ')})`;
  if (tables.length === 0) return `no table has ${sought}. Add it, or name it with --${role}.`;
  return `${tables.length} tables have ${sought}: ${tables.map(({ path }) => path).join(', ')}. Choose one with --${role}.`;
}

const MOST_LISTED = 20;

function inventory(tables: AvroTable[]): string {
  if (tables.length === 0) return 'Found no Avro files.';
  const lines = tables.slice(0, MOST_LISTED).map(({ path, parts }) => `  ${path}: ${columnNames(parts[0])}`);
  if (tables.length > MOST_LISTED) lines.push(`  and ${tables.length - MOST_LISTED} more`);
  return ['Found:', ...lines].join('\n');
}
