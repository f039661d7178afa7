// JSON objects as Arrow batches, for the formats that need columns: a column for each top-level field.
// JSON.parse would round long integers, so values are taken from the text.
import type { RecordBatch } from 'apache-arrow';
import { keyOf } from '../analysis/dedupe.js';
import { OldnewsError } from '../errors.js';
import { batchOfCells, type Constants, type NamedCells } from './parcels.js';

/** From narrowest to widest. A column takes the widest of its values'. */
const KINDS = ['null', 'short', 'int64', 'float64', 'text'] as const;
type Kind = (typeof KINDS)[number];

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\],:]/g;

export class JsonColumns {
  private kinds?: Promise<Map<string, Kind>>;

  /** `survey` reads all the input's objects ahead. A pipe cannot be, so its first objects fix the columns. */
  constructor(private readonly survey?: () => AsyncIterable<string[]>) {}

  /** `neighbours` gives all the objects that arrived with these. */
  async batchOf(objects: string[], neighbours: () => string[], place: string): Promise<RecordBatch> {
    if (objects.length === 0 && !this.kinds) return batchOfCells(0, []);
    this.kinds ??= kindsAmong(this.survey?.() ?? [neighbours()]);
    const kinds = await this.kinds;
    const rows = objects.map(fieldsOf);
    for (const [name, source] of rows.flatMap((row) => [...row])) {
      const kind = kinds.get(name);
      if (source === 'null' || (kind && storedAs(widest(kind, kindOf(source))) === storedAs(kind))) continue;
      throw new OldnewsError(
        `${place}: the field "${name}" does not fit the columns, which the first records fixed. ` +
          'Write NDJSON, or read from a file, which is surveyed first.',
      );
    }
    const columns = [...kinds].map(([name, kind]): NamedCells => {
      const cells = rows.map((row) => cellOf(row.get(name) ?? 'null', kind));
      return { name, kind: storedAs(kind), cells };
    });
    return batchOfCells(rows.length, columns);
  }
}

async function kindsAmong(groups: AsyncIterable<string[]> | string[][]): Promise<Map<string, Kind>> {
  const kinds = new Map<string, Kind>();
  for await (const objects of groups) {
    for (const object of objects) {
      for (const [name, source] of fieldsOf(object)) {
        kinds.set(name, widest(kinds.get(name) ?? 'null', kindOf(source)));
      }
    }
  }
  for (const [name, kind] of kinds) if (kind === 'null') kinds.set(name, 'text');
  return kinds;
}

/** A short integer is one that a float holds exactly. */
function kindOf(source: string): Kind {
  if (source === 'null') return 'null';
  if (/^-?\d{1,15}$/.test(source)) return 'short';
  if (/^-?\d+$/.test(source)) return typeof keyOf([source]) === 'bigint' ? 'int64' : 'text';
  return /^[-\d]/.test(source) ? 'float64' : 'text';
}

function widest(a: Kind, b: Kind): Kind {
  const both = [a, b];
  if (both.includes('int64') && both.includes('float64')) return 'text';
  return KINDS[Math.max(KINDS.indexOf(a), KINDS.indexOf(b))];
}

function storedAs(kind: Kind): NamedCells['kind'] {
  return kind === 'short' ? 'int64' : kind === 'null' ? 'text' : kind;
}

function cellOf(source: string, kind: Kind): string | number | bigint | null {
  if (source === 'null') return null;
  if (kind === 'text') return source.startsWith('"') ? JSON.parse(source) : source;
  return kind === 'float64' ? Number(source) : BigInt(source);
}

/** Each top-level field of a valid object, with its value as it is written. */
function fieldsOf(object: string): Map<string, string> {
  const fields = new Map<string, string>();
  let depth = 0;
  let name: string | undefined;
  let start = 0;
  for (const { 0: token, index } of object.matchAll(TOKEN)) {
    if (depth === 1) {
      if (token[0] === '"') name ??= JSON.parse(token);
      else if (token === ':') start = index + 1;
      else if (name !== undefined && (token === ',' || token === '}')) {
        fields.set(name, object.slice(start, index).trim());
        name = undefined;
      }
    }
    if (token === '{' || token === '[') depth++;
    else if (token === '}' || token === ']') depth--;
  }
  return fields;
}

/** Adds the fields that the object lacks, at its end. */
export function withFields(object: string, fields: Constants): string {
  const own = fieldsOf(object);
  const added = Object.entries(fields).filter(([name]) => !own.has(name));
  const members = added.map(
    ([name, value], at) => `${own.size + at > 0 ? ',' : ''}${JSON.stringify(name)}:${JSON.stringify(value)}`,
  );
  return `${object.slice(0, object.lastIndexOf('}'))}${members.join('')}}`;
}
