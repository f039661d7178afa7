// Making a damaged store sound again, if smaller, so that a lost file costs its own inputs and not the whole run.
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Catalog } from '../store/catalog.js';
import type { StoredFile } from '../store/files.js';
import { clearTiers } from '../store/tiers/apply.js';
import type { WritableStore } from '../store/writable-store.js';

export function recount(catalog: Catalog): void {
  catalog.transaction(() => clearTiers(catalog)).immediate();
}

/** Moves the files to `damaged/`, and forgets having read the inputs that their rows may have come from. */
export function forgetFiles(store: WritableStore, files: StoredFile[]): void {
  const { catalog } = store;
  const aside = join(store.folder, 'damaged');
  for (const file of files.filter((file) => existsSync(store.pathOf(file)))) {
    mkdirSync(aside, { recursive: true });
    renameSync(store.pathOf(file), join(aside, basename(file.path)));
  }
  const forgetInputs = catalog.prepare(
    `DELETE FROM inputs WHERE id IN (SELECT input_id FROM pieces
       WHERE CASE @kind WHEN 'deletes' THEN deletes > 0 ELSE max_id >= @minId AND min_id <= @maxId END)`,
  );
  store.commit({
    remove: files,
    alongside() {
      for (const file of files) forgetInputs.run(file);
      catalog.exec('DELETE FROM merged; DELETE FROM shards');
      if (files.some((file) => file.counted)) clearTiers(catalog);
    },
  });
}
