// What a merge makes sure of before it changes anything.
import { existsSync, realpathSync } from 'node:fs';
import { OldnewsError, UsageError } from '../errors.js';
import { type Shard, shardsOf } from '../store/shards.js';
import { complaintOfUnknownFiles } from '../store/staging.js';
import { askCatalog, isStore } from '../store/store.js';
import { formatRanges } from '../words.js';

interface Candidate {
  folder: string;
  shards: Shard[];
  /** An input whose ingest has not ended. */
  halfRead?: string;
  width: number;
  /** Why some of its files would be passed over. */
  unlisted?: string;
}

export interface Allowance {
  /** Merge what there is, although a shard is unfinished or missing. */
  allowPartial?: boolean;
  onWarning?: (message: string) => void;
}

/** The sources in the order to merge them, and the most columns that any holds. Throws if some tweets would be left out. */
export function surveySources(
  folders: readonly string[],
  target: string,
  { allowPartial, onWarning }: Allowance,
): { order: string[]; width: number } {
  if (folders.length === 0) throw new UsageError('name at least one store to merge.');
  const isTarget = (folder: string) => existsSync(target) && realpathSync(folder) === realpathSync(target);
  const stores = folders.filter(isStore);
  const itself = stores.find(isTarget);
  if (itself) throw new UsageError(`${itself} cannot be merged into itself. Name another with --store.`);
  if (stores.length === 0) {
    throw new OldnewsError(
      `there is no store at ${folders.join(' or ')}. Name the folders that "oldnews ingest" made.`,
    );
  }

  const sources = stores.map(survey);
  const earlier = isStore(target) ? survey(target).shards : [];
  const gaps = [
    ...folders.filter((folder) => !stores.includes(folder)).map((folder) => `there is no store at ${folder}`),
    ...sources.flatMap(unfinished),
    ...missing(sources, earlier),
  ];
  const unlisted = sources.flatMap((source) => source.unlisted ?? []);
  if (unlisted.length > 0 && !allowPartial) throw new OldnewsError(unlisted[0]);
  if (gaps.length > 0 && !allowPartial) {
    throw new OldnewsError(
      `${gaps.join('; ')}. Run that ingest again, or add --allow-partial to merge what there is.`,
    );
  }
  for (const warning of [...unlisted, ...gaps.map((gap) => `${gap}.`)]) onWarning?.(warning);
  return {
    order: inShardOrder(sources).map(({ folder }) => folder),
    width: Math.max(...sources.map(({ width }) => width)),
  };
}

function survey(folder: string): Candidate {
  // A pipe cannot be read again, so what was stored of one is all there will be.
  const halfRead = `SELECT path FROM inputs WHERE NOT complete AND stamp != ''`;
  return askCatalog({ store: folder }, (catalog, store) => ({
    folder,
    shards: shardsOf(catalog),
    halfRead: catalog.prepare<[], string>(halfRead).pluck().get(),
    width: store.columns.length,
    unlisted: complaintOfUnknownFiles(store),
  }));
}

function unfinished({ folder, shards, halfRead }: Candidate): string[] {
  const shard = shards.find(({ finished }) => !finished);
  if (shard) return [`${folder} (shard ${shard.number}/${shard.total}) is unfinished`];
  return halfRead && shards.length === 0 ? [`${folder} has read only part of ${halfRead}`] : [];
}

function missing(sources: Candidate[], earlier: Shard[]): string[] {
  const given = sources.flatMap(({ shards }) => shards);
  const held = new Set([...given, ...earlier.filter(({ finished }) => finished)].map(keyOf));
  const plans = new Map(given.map((shard) => [planOf(shard), shard]));
  return [...plans.values()].flatMap((shard) => {
    const all = Array.from({ length: shard.total }, (_, at) => at + 1);
    const absent = all.filter((number) => !held.has(keyOf({ ...shard, number })));
    if (absent.length === 0) return [];
    const sibling = sources.find(({ shards }) => shards.includes(shard))?.folder;
    const whose = plans.size > 1 ? ` for the inputs that ${sibling} was given` : '';
    const [noun, verb] = absent.length > 1 ? ['shards', 'are'] : ['shard', 'is'];
    return [`${noun} ${formatRanges(absent)} of ${shard.total} ${verb} missing${whose}`];
  });
}

const planOf = ({ plan, total }: Shard) => `${plan}/${total}`;
const keyOf = (shard: Shard) => `${planOf(shard)}/${shard.number}`;

/** The first copy of a tweet wins, and a shell puts `10` before `2`. */
function inShardOrder(sources: Candidate[]): Candidate[] {
  const plans = new Set(sources.map(({ shards }) => shards.length === 1 && planOf(shards[0])));
  if (plans.size > 1 || plans.has(false)) return sources;
  return [...sources].sort((a, b) => a.shards[0].number - b.shards[0].number);
}
