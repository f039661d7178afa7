// Reads the keys of `--seen`: a bare list, or a table with the key's columns among others.
import type { Key } from '../analysis/dedupe.js';
import { indexOfName } from '../formats/csv-header.js';
import type { InputOptions } from '../input/options.js';
import { readKeyed } from './keyed.js';
import { type Flaw, NOTICE, type Wanted } from './table.js';

/** What a column of tweet IDs is called, the most telling first. */
const ID_NAMES = [/^id[ _-]?str$/i, /^tweet[ _-]?id$/i, /^(status|post)[ _-]?id$/i, /^id$/i];

/** With no `key`, the keys are tweet IDs. */
export async function* readSeen(
  paths: readonly string[],
  key: readonly string[] | undefined,
  options: InputOptions,
): AsyncGenerator<ArrayLike<Key>> {
  function wantedAmong(names: readonly string[], isText: boolean): Wanted {
    const isThere = (name: string) => indexOfName(names, name) >= 0;
    const fields = key ?? [ID_NAMES.flatMap((form) => names.filter((name) => form.test(name)))[0] ?? 'id'];
    if (fields.every(isThere)) return { fields };
    if (isText) return { fields, columns: fields };
    return { fields: names.length === fields.length ? names : fields };
  }
  const flawOfKey = key ? undefined : flawOfId;
  for await (const { keys } of readKeyed(paths, {
    ...options,
    key: key ?? ['id'],
    time: undefined,
    wantedAmong,
    flawOfKey,
  })) {
    yield keys;
  }
}

function flawOfId(key: Key, line: number): Flaw | typeof NOTICE | undefined {
  if (typeof key === 'bigint') return undefined;
  const isHeading = line === 1 && !/\d{5}/.test(key);
  if (isHeading) return NOTICE;
  return {
    cause: `${key.slice(1, -1).slice(0, 60)} is not a tweet ID`,
    remedy: 'Put one ID on each line, or call the column of IDs "id".',
  };
}
