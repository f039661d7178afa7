// Reads the keys of `--seen`: a bare list, or a table with the key's columns among others.
import type { Key } from '../analysis/dedupe.js';
import { ID_NAMES } from '../formats/lists.js';
import type { Flaw } from '../input/gap.js';
import type { InputOptions } from '../input/options.js';
import { readKeyed } from './keyed.js';
import { NOTICE } from './parcels.js';

/** With no `key`, the keys are tweet IDs. */
export async function* readSeen(
  paths: readonly string[],
  key: readonly string[] | undefined,
  options: InputOptions,
): AsyncGenerator<ArrayLike<Key>> {
  const fieldsAmong = (names: readonly string[]) =>
    key ?? [ID_NAMES.flatMap((form) => names.filter((name) => form.test(name)))[0] ?? 'id'];
  const flawOfKey = key ? undefined : flawOfId;
  for await (const { keys } of readKeyed(paths, {
    ...options,
    key: key ?? ['id'],
    time: undefined,
    columns: undefined,
    fieldsAmong,
    mayBeBare: true,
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
