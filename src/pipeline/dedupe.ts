// One run of `dedupe`: from inputs to the rows that are kept, with the state file and the file of duplicates.
import { Deduper, type Key, type KeySet, MemoryKeys } from '../analysis/dedupe.js';
import { int64s, times } from '../arrow/read.js';
import { OldnewsError } from '../errors.js';
import { refuseOverlap, refuseStoreFile } from '../output/overlap.js';
import type { ReadOptions } from '../read/parcel.js';
import type { StateFile } from '../store/state-file.js';
import { formatTime } from '../time.js';
import { type DedupeOptions, KEY_ADVICE, type KeyPlan, planOf } from './dedupe-options.js';
import { type DuplicatesFile, openDuplicates } from './duplicates.js';
import type { KeyedParcel } from './keyed.js';
import type { Selection } from './parcels.js';
import { atTriggers } from './triggers.js';

/** Opens a state file, for a caller that must decide for itself when records count as written. */
export async function openState(path?: string): Promise<StateFile> {
  if (path !== undefined) refuseStoreFile(path);
  return new (await import('../store/state-file.js')).StateFile(path);
}

/** `asLines` says whether the rows will be asked for as lines, or as batches. */
export async function* firstOfEachKey(
  inputs: readonly string[],
  options: DedupeOptions,
  asLines: boolean,
): AsyncGenerator<Selection> {
  const plan = planOf(options);
  if (options.duplicates) refuseToOverwrite(options.duplicates, inputs, options);
  const lent = typeof options.state === 'object' ? options.state : undefined;
  // Only SQLite can forget keys, so a watermark with no state file gets one in memory.
  const needsOwn = !lent && (options.state ?? plan.watermark) !== undefined;
  const own = needsOwn ? await openState(options.state as string | undefined) : undefined;
  let duplicates: DuplicatesFile | undefined;
  let failure: unknown = new Error('the run was left unfinished');
  try {
    const deduper = new Deduper(await keysSoFar(lent ?? own, plan, options), plan.watermark);
    if (options.duplicates) duplicates = await openDuplicates(options.duplicates, options);
    const formats = [options.lineFormat, duplicates?.lineFormat];
    const needsColumns =
      !asLines || duplicates?.needsColumns || formats.some((format) => format && format !== 'ndjson');
    const reading: ReadOptions = {
      columns: needsColumns ? undefined : ['id', 'created_at'],
      records: asLines || duplicates?.needsColumns === false,
    };
    const read = (pace: ReadOptions) =>
      readParcels(inputs, plan, { ...options, state: lent ?? own }, { ...reading, ...pace });
    for await (const parcel of atTriggers(read, options)) {
      const { kept, dropped } = deduper.split(parcel);
      await duplicates?.write({ parcel, rows: dropped, withNotices: false });
      yield { parcel, rows: kept, withNotices: true };
      own?.commit();
    }
    own?.commit();
    failure = undefined;
    options.onTotals?.(deduper.totals);
  } finally {
    own?.close();
    await duplicates?.close(failure);
  }
}

function refuseToOverwrite(
  duplicates: string,
  inputs: readonly string[],
  { seen = [], state }: DedupeOptions,
): void {
  const named = (role: string, paths: (string | undefined)[]) =>
    paths.flatMap((path) => (path && path !== '-' ? [{ role, path }] : []));
  refuseOverlap(named('--duplicates', [duplicates]), [
    ...named('an input', [...inputs]),
    ...named('--seen', [seen].flat()),
    ...named('--state', [typeof state === 'object' ? state.path : state]),
  ]);
}

async function keysSoFar(
  state: StateFile | undefined,
  plan: KeyPlan,
  options: DedupeOptions,
): Promise<KeySet> {
  if (state) adopt(state, plan, options);
  const keys = state ?? new MemoryKeys();
  if (options.seen === undefined) return keys;
  const { readSeen } = await import('./seen.js');
  for await (const seen of readSeen([options.seen].flat(), plan.key, { ...options, signal: undefined })) {
    for (let row = 0; row < seen.length; row++) keys.add(seen[row]);
  }
  return keys;
}

function adopt(state: StateFile, { key = ['id'], watermark }: KeyPlan, { reset, onWarning }: DedupeOptions) {
  if (reset) state.reset();
  const keyedBy = key.join();
  if (state.keyedBy !== null && state.keyedBy !== keyedBy) {
    onWarning?.(
      `${state.path} holds keys of "${state.keyedBy}", and this run goes by "${keyedBy}". ` +
        'If those are different things, give each its own --state.',
    );
  }
  if (watermark === undefined && state.horizon > -Infinity) {
    onWarning?.(
      `${state.path} was kept with --watermark, and has forgotten keys from before ${formatTime(state.horizon)}.`,
    );
  }
  state.keyedBy = keyedBy;
}

async function* readParcels(
  inputs: readonly string[],
  { key, time }: KeyPlan,
  options: DedupeOptions,
  reading: ReadOptions,
): AsyncGenerator<KeyedParcel> {
  if (key) {
    const { readKeyed } = await import('./keyed.js');
    const { signal, latency } = reading;
    const isRemembered = (one: Key) => typeof options.state === 'object' && options.state.has(one);
    const fields = time ? [...key, time] : key;
    return yield* readKeyed(inputs, {
      ...options,
      signal,
      latency,
      key,
      time,
      fieldsAmong: () => fields,
      isRemembered,
    });
  }
  const { readTweetParcels } = await import('./tweets.js');
  try {
    for await (const parcel of readTweetParcels(inputs, { ...options, columns: undefined, ...reading })) {
      const { tweets } = parcel;
      yield { ...parcel, keys: int64s(tweets, 'id'), times: time ? times(tweets, time) : undefined };
    }
  } catch (error) {
    // Input that holds no tweets is most likely some other table, for which the key was forgotten.
    if (error instanceof OldnewsError && error.message.includes('--map')) error.message += ` ${KEY_ADVICE}`;
    throw error;
  }
}
