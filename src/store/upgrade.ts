// Giving a store the columns that it lacks. The catalog changes first, which shuts out any oldnews that would write
// the old columns. Each file is then rewritten in a commit of its own, so the disk needs room for only a few more, and
// a kill loses nothing. Meanwhile readers see null where a file lacks a column, as they will afterwards.
import type { InputOptions } from '../input/options.js';
import { TWEET_COLUMN_NAMES } from '../tweet/columns.js';
import { filesWhere } from './files.js';
import { beginUpgrade, FORMAT_VERSION, layoutOf, versionOf } from './migrations.js';
import type { Store } from './store.js';
import type { WritableStore } from './writable-store.js';

export type UpgradeOptions = Pick<InputOptions, 'jobs' | 'onProgress' | 'onWarning' | 'signal'>;

/** Does nothing to a store that is up to date. `finishUpgrade` must follow. */
export function startUpgrade(store: WritableStore): void {
  const { length } = TWEET_COLUMN_NAMES;
  if (versionOf(store.catalog) === FORMAT_VERSION && store.columns.length === length) return;
  beginUpgrade(store.catalog, length);
  // This gives back the room of the tables that the new format has dropped.
  store.catalog.exec('VACUUM');
}

export function isUpgrading({ catalog }: Store): boolean {
  return layoutOf(catalog).narrowTo > 0;
}

/** Rewrites the files that an upgrade has not reached, and returns how many those were. */
export async function finishUpgrade(store: WritableStore, options: UpgradeOptions = {}): Promise<number> {
  const { width, narrowTo } = layoutOf(store.catalog);
  if (narrowTo === 0) return 0;
  // Most writers have nothing to finish, and so need not load Arrow.
  const [{ rewriteGroups }, { withPart }] = await Promise.all([
    import('./rewrite.js'),
    import('./part-reader.js'),
  ]);
  const narrow = filesWhere(store.catalog, `kind = 'tweets' AND id <= ?`, narrowTo).filter((file) =>
    withPart({ path: store.pathOf(file) }, ({ names }) => names.length < width),
  );
  const groups = narrow.map((file) => [file]);
  if (await rewriteGroups(store, groups, options)) store.catalog.exec('UPDATE layout SET narrow_to = 0');
  return narrow.length;
}

/** Every writer ends with this, so that a command which succeeds leaves files of one schema. */
export async function resumeUpgrade(store: WritableStore, options: UpgradeOptions): Promise<void> {
  if (!isUpgrading(store) || options.signal?.aborted) return;
  options.onWarning?.(`an upgrade of ${store.folder} was cut short, and is being finished now.`);
  await finishUpgrade(store, { jobs: options.jobs, signal: options.signal });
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
