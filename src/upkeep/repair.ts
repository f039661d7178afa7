// Making a store sound again. The files are the truth, and the catalog is made to agree with them.
//
// Every file that is at fault or not listed is judged by its own bytes. A damaged one is moved to damaged/, and a sound
// one goes to take-back.ts. No tweet is ever deleted, and the steps are so ordered that a kill only calls for a rerun.
import { existsSync, mkdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readHead } from '../input/paths.js';
import { createFile, move, remove, syncFolder } from '../owned-files.js';
import { type Catalog, checkWidth, connect, initialise } from '../store/catalog.js';
import type { StoredFile } from '../store/files.js';
import {
  CATALOG_FILE,
  type Fingerprint,
  filesOnDisk,
  filesUnder,
  hasOurName,
  newPath,
  stemOf,
} from '../store/folder.js';
import { INDEX_FOLDER } from '../store/index/folder.js';
import { checkIndex } from '../store/index/upkeep.js';
import { fingerprintOf, inspect } from '../store/inspect.js';
import { FIRST_WIDTH } from '../store/migrations.js';
import { clearIntent, scratchPath, unlistedFiles } from '../store/staging.js';
import { LostCatalogError, openCatalog, requireStore } from '../store/store.js';
import { totalsOf } from '../store/totals.js';
import { finishUpgrade, startUpgrade } from '../store/upgrade.js';
import { openLocked, type WritableStore } from '../store/writable-store.js';
import { plural } from '../words.js';
import { type LooseFile, setAside, TAKEN_BACK, takeBack } from './take-back.js';
import {
  type CheckOptions,
  checkFiles,
  type Fault,
  type FileFault,
  foreignFault,
  NOT_LISTED,
  type VerifyResult,
} from './verify.js';

export async function repairStore(folder: string, options: CheckOptions): Promise<VerifyResult> {
  requireStore(folder);
  const faults: Fault[] = [];
  let lost: LostCatalogError | undefined;
  const store = openLocked(folder, () => {
    if (swapCatalogBack(folder))
      faults.push(mended(CATALOG_FILE, 'it had changed places with a file', PUT_BACK));
    try {
      return openCatalog(folder, { thorough: true }) ?? initialise(connect(join(folder, CATALOG_FILE)));
    } catch (error) {
      if (!(error instanceof LostCatalogError)) throw error;
      lost = error;
      // The new catalog is built in memory, so that no reader ever takes half of it for the whole.
      return initialise(connect(':memory:'), FIRST_WIDTH);
    }
  });
  try {
    // An intent proves nothing about a catalog that it was not written for.
    if (lost) clearIntent(store);
    store.recover();
    const ofFiles = await mendFiles(store, await checkFiles(store, options), options);
    const { files, tweets } = totalsOf(store.catalog);
    if (lost && tweets === 0) startUpgrade(store);
    await finishUpgrade(store, options);
    if (lost) faults.push(mended(CATALOG_FILE, `it ${lost.fault}`, publishCatalog(store, files)));
    const miscounts = await checkIndex(store, { ...options, repair: true });
    faults.push(
      ...miscounts.map(({ path, cause }) => mended(path, cause, 'The next query counts again.')),
      ...unlistedFiles(store).foreign.map(foreignFault),
    );
    const worthSaying = ofFiles.filter(({ remedy }) => !lost || remedy !== TAKEN_BACK);
    return { files, tweets, faults: [...worthSaying, ...faults] };
  } finally {
    store.close();
  }
}

const PUT_BACK = 'It is back in its place.';

async function mendFiles(store: WritableStore, bad: FileFault[], options: CheckOptions): Promise<Fault[]> {
  const suspects = [...new Map(bad.map(({ file }) => [file.path, file])).values()];
  const { unknown } = unlistedFiles(store);
  if (suspects.length + unknown.length === 0) return [];

  const { loose, damaged } = sortOut(store, suspects, options);
  // Damage goes first. Once the catalog has forgotten a checksum, a file with no seal could pass for sound.
  const remedies = new Map(damaged.map((path) => [path, `It is now ${setAside(store.folder, path)}.`]));
  const moved = putInPlace(store, loose);
  const gone = suspects.filter((file) => !loose.some(({ entry }) => entry === file));
  store.commit({ unlist: suspects, alongside: () => forgetInputsOf(store.catalog, gone) });

  const causes = [
    ...bad.map(({ file, fault }) => [file.path, `it ${fault}`]),
    ...unknown.map((path) => [path, `${NOT_LISTED}${damaged.includes(path) ? ', and is damaged' : ''}`]),
  ];
  for (const { file, outcome } of await takeBack(store, loose)) {
    const path = file.entry?.path ?? file.foundAt;
    remedies.set(path, outcome === TAKEN_BACK && moved.has(file) ? PUT_BACK : outcome);
    if (!file.entry && file.foundAt !== file.path) remedies.set(file.foundAt, `It is now ${file.path}.`);
    if (file.cause) causes.push([path, file.cause]);
  }
  recountDeletes(store.catalog);

  const hasArrivals = loose.some(({ entry }) => !entry);
  return causes.map(([path, cause]) => {
    const kind = gone.find((file) => file.path === path)?.kind;
    const advice =
      kind === 'dropped'
        ? 'Run "oldnews compact --drop-deleted" after the next ingest, to keep its tweets out.'
        : kind && hasArrivals
          ? 'Its rows may be in a file that was taken back. If not, ingest again to fill its place.'
          : (kind || damaged.includes(path)) && 'Ingest again to fill its place.';
    const remedy = remedies.get(path) ?? (kind ? 'It is out of the catalog now.' : PUT_BACK);
    return mended(path, cause, advice ? `${remedy} ${advice}` : remedy);
  });
}

/** Judges the files at the suspects' paths, and those that the catalog does not list. */
function sortOut(store: WritableStore, suspects: StoredFile[], { onWarning }: CheckOptions) {
  const { unknown, foreign } = unlistedFiles(store);
  const keyOf = ({ bytes, crc32 }: Fingerprint) => `${bytes} ${crc32}`;
  const wanted = new Map(suspects.map((file) => [keyOf(file), file]));
  const listed = new Map(suspects.map((file) => [file.path, file]));
  const present = [...listed.keys()].filter((path) => existsSync(store.pathOf({ path })));
  const sizes = new Set(suspects.map(({ bytes }) => bytes));
  // A file of another name is ours only if it is, byte for byte, one that has gone missing.
  const renamed = [...foreign, ...filesUnder(store.folder, INDEX_FOLDER)].filter((path) =>
    sizes.has(statSync(store.pathOf({ path }), { throwIfNoEntry: false })?.size ?? -1),
  );

  const loose: LooseFile[] = [];
  const damaged: string[] = [];
  let unproved = 0;
  for (const path of [...present, ...unknown, ...renamed]) {
    const { seal, ...fingerprint } = fingerprintOf(store.pathOf({ path }));
    const entry = wanted.get(keyOf(fingerprint));
    wanted.delete(keyOf(fingerprint));
    if (!entry && renamed.includes(path)) continue;
    const isProved = entry !== undefined || seal === 'sound';
    const mayPass = isProved || (seal === 'none' && !listed.has(path));
    const contents =
      mayPass && inspect({ folder: store.folder, file: { path, ...fingerprint }, whole: !isProved });
    const found = typeof contents === 'object' ? contents.found : undefined;
    if (found && isProved) checkWidth(store.pathOf(found), found.width);
    if (found && (isProved || (found.width <= FIRST_WIDTH && !found.disorder))) {
      loose.push({ ...found, foundAt: path, entry });
      if (!isProved) unproved++;
    } else damaged.push(path);
  }
  if (unproved > 0) {
    onWarning?.(
      `${plural(unproved, 'file')} had no seal, so with no checksum from the catalog only reading them through could test them. That passes some kinds of damage.`,
    );
  }
  return { loose, damaged };
}

/** Gives each file the path that the catalog had for it, or else one that fits its contents. Returns those it moved. */
function putInPlace(store: WritableStore, loose: LooseFile[]): Set<LooseFile> {
  const rename = (file: LooseFile, path: string) => {
    mkdirSync(dirname(store.pathOf({ path })), { recursive: true });
    move(store.pathOf(file), store.pathOf({ path }));
    syncFolder(dirname(store.pathOf({ path })));
    file.path = path;
  };
  const misplaced = loose.filter((file) =>
    file.entry ? file.path !== file.entry.path : !file.path.startsWith(stemOf(file)),
  );
  // Files may be in each other's places, so all step aside before any goes home.
  for (const file of misplaced) rename(file, newPath(file));
  for (const file of misplaced) {
    if (file.entry && !existsSync(store.pathOf(file.entry))) rename(file, file.entry.path);
  }
  return new Set(misplaced);
}

/** Forgets having read the inputs that the rows of lost files may have come from, so that an ingest reads them again. */
function forgetInputsOf(catalog: Catalog, gone: StoredFile[]): void {
  const forget = catalog.prepare(
    `DELETE FROM inputs WHERE id IN (SELECT input_id FROM pieces
       WHERE CASE @kind WHEN 'deletes' THEN deletes > 0 ELSE max_id >= @minId AND min_id <= @maxId END)`,
  );
  // Reading the inputs of a `dropped` file again would only bring its tweets back.
  for (const file of gone) if (file.kind !== 'dropped') forget.run(file);
  if (gone.length > 0) catalog.exec('DELETE FROM merged; DELETE FROM shards');
}

/** `stats` adds up the notices of the pieces. Those that no piece accounts for any more go to an input with no name. */
function recountDeletes(catalog: Catalog): void {
  const unaccounted = `(SELECT total(rows) FROM files WHERE kind = 'deletes') - (SELECT total(deletes) FROM pieces)`;
  catalog.exec(`
    BEGIN IMMEDIATE;
    DELETE FROM inputs WHERE path = '';
    INSERT INTO inputs (path, share, stamp, complete) SELECT '', '', '', 1 WHERE ${unaccounted} > 0;
    INSERT INTO pieces (input_id, member, fingerprint, tweets, duplicates, deletes, notices, blank_lines, line_feeds)
      SELECT id, '', hex(randomblob(8)), 0, 0, ${unaccounted}, 0, 0, 0 FROM inputs WHERE path = '';
    COMMIT`);
}

/** Puts the catalog that was built in memory in the place of the lost one, and says so. */
function publishCatalog({ folder, catalog, staging }: WritableStore, files: number): string {
  const [staged, path] = [scratchPath(staging, 'catalog'), join(folder, CATALOG_FILE)];
  createFile(staged, catalog.serialize());
  remove(path, () => statSync(path).size === 0);
  // SQLite would play an old journal back into the new catalog.
  const old = [CATALOG_FILE, `${CATALOG_FILE}-journal`].filter((name) => existsSync(join(folder, name)));
  const kept = old.map((name) => setAside(folder, name));
  move(staged, path);
  syncFolder(folder);
  const where = kept.length > 0 ? `, and the old one is ${kept[0]}` : '';
  return `It has been rebuilt from ${plural(files, 'file')}${where}. It does not know which inputs were read, so an ingest reads them all again.`;
}

/** True if the catalog and another file of the store had changed places. */
function swapCatalogBack(folder: string): boolean {
  const isDatabase = (path: string) => readHead(join(folder, path), 15)?.toString() === 'SQLite format 3';
  if (!existsSync(join(folder, CATALOG_FILE)) || isDatabase(CATALOG_FILE)) return false;
  const path = [...filesOnDisk(folder).filter(hasOurName), ...filesUnder(folder, INDEX_FOLDER)].find(
    isDatabase,
  );
  if (!path) return false;
  const [catalog, file] = [join(folder, CATALOG_FILE), join(folder, path)];
  const between = join(dirname(file), basename(newPath({ kind: 'tweets', minId: 0n, minTime: null })));
  move(catalog, between);
  move(file, catalog);
  move(between, file);
  return true;
}

function mended(path: string, cause: string, remedy: string): Fault {
  return { path, cause, remedy, repaired: true };
}
