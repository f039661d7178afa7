import { constants } from 'node:fs';
import { checkChoice } from '../answers/common.js';
import { KINDS, type Kind } from '../query/kinds.js';
import type { IndexOptions as BuildOptions } from '../store/index/update.js';
import { buildIndex, type IndexedKind, indexedKinds } from '../store/index/upkeep.js';
import { checkAccess, openStore, type StoreOptions } from '../store/store.js';

export type { IndexedKind };

export interface IndexOptions extends StoreOptions, BuildOptions {
  /** The kinds of term to index. By default all. */
  of?: Kind | readonly Kind[];
}

/** Builds whatever the store's index lacks, and says what it then holds. */
export async function index(options: IndexOptions = {}): Promise<IndexedKind[]> {
  const kinds = [options.of ?? KINDS].flat().map((kind) => checkChoice('--of', kind, KINDS));
  const store = openStore(options);
  try {
    checkAccess(store.folder, constants.W_OK, 'write to it');
    await buildIndex(store, options, ['tweets', ...kinds]);
    return indexedKinds(store);
  } finally {
    store.close();
  }
}
