// Giving a store the columns that it lacks. The catalog changes first, which shuts out any oldnews that would write
// the old columns. Each file is then rewritten in a commit of its own, so the disk needs room for only one more, and
// a kill loses nothing. Meanwhile readers see null where a file lacks a column, as they will afterwards.
import type { InputOptions } from '../input/options.js';
import { TWEET_COLUMN_NAMES } from '../tweet/columns.js';
import { progressThrough } from './file-progress.js';
import { filesWhere } from './files.js';
import { beginUpgrade, FORMAT_VERSION, layoutOf, versionOf } from './migrations.js';
import type { Store } from './store.js';
import type { WritableStore } from './writable-store.js';

export type UpgradeOptions = Pick<InputOptions, 'onProgress' | 'onWarning' | 'signal'>;

/** Does nothing to a store that is up to date. `finishUpgrade` must follow. */
export function startUpgrade(store: WritableStore): void {
  const { length } = TWEET_COLUMN_NAMES;
  if (versionOf(store.catalog) < FORMAT_VERSION || store.columns.length < length)
    beginUpgrade(store.catalog, length);
}

export function isUpgrading({ catalog }: Store): boolean {
  return layoutOf(catalog).narrowTo > 0;
}

/** Rewrites the files that an upgrade has not reached, and returns how many those were. */
export async function finishUpgrade(store: WritableStore, options: UpgradeOptions = {}): Promise<number> {
  const { width, narrowTo } = layoutOf(store.catalog);
  if (narrowTo === 0) return 0;
  // Most writers have nothing to finish, and so need not load Arrow.
  const { columnsOf, readWhole, stageRows } = await import('./rewrite.js');
  const files = filesWhere(store.catalog, `kind = 'tweets' AND id <= ?`, narrowTo);
  const report = progressThrough(files, options.onProgress);
  let rewritten = 0;
  for (const file of files) {
    if (options.signal?.aborted) return rewritten;
    const held = await columnsOf(store, file).catch(() => []);
    // Reading a file whose columns cannot be told will say what is wrong with it.
    if (held.length < width) {
      store.commit({ add: stageRows(store, 'tweets', await readWhole(store, [file])), remove: [file] });
      rewritten++;
    }
    report(file);
  }
  store.catalog.exec('UPDATE layout SET narrow_to = 0');
  return rewritten;
}

/** Every writer ends with this, so that a command which succeeds leaves files of one schema. */
export async function resumeUpgrade(store: WritableStore, options: UpgradeOptions): Promise<void> {
  if (!isUpgrading(store) || options.signal?.aborted) return;
  options.onWarning?.(`an upgrade of ${store.folder} was cut short, and is being finished now.`);
  await finishUpgrade(store, { signal: options.signal });
}

/** Warns that a store will not keep some of the first `width` columns, if that is so. */
export function warnOfLostColumns(
  store: Store,
  { onWarning }: UpgradeOptions,
  width = TWEET_COLUMN_NAMES.length,
): void {
  const lost = TWEET_COLUMN_NAMES.slice(store.columns.length, width);
  if (lost.length === 0) return;
  onWarning?.(
    `${store.folder} has format ${versionOf(store.catalog)}, so these columns are not kept: ${lost.join(', ')}. To keep them from now on, run "oldnews compact --upgrade" on it.`,
  );
}
