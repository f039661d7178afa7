import { RecordBatch } from 'apache-arrow';
import { Deduper, type KeySet, MemoryKeys } from '../analysis/dedupe.js';
import { int64s, times } from '../arrow/read.js';
import type { KeyedPortion } from '../pipeline/keyed.js';
import type { Selection } from '../pipeline/portion.js';
import { batchRenderer, lineRenderer } from '../pipeline/render.js';
import { batchOfCells } from '../pipeline/table.js';
import { atTriggers } from '../pipeline/triggers.js';
import type { ReadOptions } from '../read/parcel.js';
import type { StateFile } from '../store/state-file.js';
import { formatTime } from '../time.js';
import { tweetSchema } from '../tweet/schema.js';
import { type DuplicatesFile, openDuplicates } from './dedupe-duplicates.js';
import { type DedupeOptions, type KeyPlan, planOf } from './dedupe-options.js';

type Inputs = string | readonly string[];

/** The first record of each key: tweets in the store's columns, other records in their own. */
export async function* dedupe(
  inputs: Inputs = '-',
  options: DedupeOptions = {},
): AsyncGenerator<RecordBatch> {
  const render = batchRenderer();
  let isEmpty = true;
  for await (const selection of selections(inputs, options, false)) {
    const batch = await render(selection);
    if (!batch) continue;
    isEmpty = false;
    yield batch;
  }
  if (!isEmpty) return;
  const names = options.columns ?? options.key;
  const columns = names?.map((name) => ({ name, kind: 'text' as const, cells: [] }));
  yield columns ? batchOfCells(0, columns) : new RecordBatch(tweetSchema, undefined);
}

/** The same records as the lines that they came in, byte for byte, with a stream's notices among them. */
export async function* dedupeLines(
  inputs: Inputs = '-',
  options: DedupeOptions = {},
): AsyncGenerator<Uint8Array> {
  const render = lineRenderer(options);
  for await (const selection of selections(inputs, options, true)) {
    const chunks = (await render(selection)).filter(({ length }) => length > 0);
    // A caller that lends its state may commit after any chunk, which records the keys of the whole selection.
    yield* typeof options.state === 'object' && chunks.length > 1 ? [Buffer.concat(chunks)] : chunks;
  }
}

/** Opens a state file, for a caller that must decide for itself when records count as written. */
export async function openState(path?: string): Promise<StateFile> {
  return new (await import('../store/state-file.js')).StateFile(path);
}

async function* selections(
  inputs: Inputs,
  options: DedupeOptions,
  asLines: boolean,
): AsyncGenerator<Selection> {
  const plan = planOf(options);
  const lent = typeof options.state === 'object' ? options.state : undefined;
  // Only SQLite can forget keys, so a watermark with no state file gets one in memory.
  const needsOwn = !lent && (options.state ?? plan.watermark) !== undefined;
  const own = needsOwn ? await openState(options.state as string | undefined) : undefined;
  let duplicates: DuplicatesFile | undefined;
  let failure: unknown = new Error('the run was left unfinished');
  try {
    const deduper = new Deduper(await keysSoFar(lent ?? own, plan, options), plan.watermark);
    if (options.duplicates) duplicates = await openDuplicates(options.duplicates, !plan.key, options);
    const needsColumns =
      !asLines || duplicates?.needsColumns || (options.lineFormat ?? 'ndjson') !== 'ndjson';
    const reading: ReadOptions = {
      columns: needsColumns ? undefined : ['id', 'created_at'],
      records: asLines || duplicates?.needsColumns === false,
    };
    const read = (pace: ReadOptions) => readPortions([inputs].flat(), plan, options, { ...reading, ...pace });
    for await (const portion of atTriggers(read, options)) {
      const { kept, dropped } = deduper.split(portion);
      await duplicates?.write({ portion, rows: dropped, withNotices: false });
      yield { portion, rows: kept, withNotices: true };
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

async function keysSoFar(
  state: StateFile | undefined,
  plan: KeyPlan,
  options: DedupeOptions,
): Promise<KeySet> {
  if (state) adopt(state, plan, options);
  const keys = state ?? new MemoryKeys();
  if (options.seen === undefined) return keys;
  const { readSeen } = await import('../pipeline/seen.js');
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

async function* readPortions(
  inputs: readonly string[],
  { key, time }: KeyPlan,
  options: DedupeOptions,
  reading: ReadOptions,
): AsyncGenerator<KeyedPortion> {
  if (key) {
    const { readKeyed } = await import('../pipeline/keyed.js');
    const { signal, latency } = reading;
    const wanted = { fields: time ? [...key, time] : key, columns: options.columns };
    return yield* readKeyed(inputs, { ...options, signal, latency, key, time, wantedAmong: () => wanted });
  }
  const { readTweetPortions } = await import('../pipeline/tweets.js');
  for await (const portion of readTweetPortions(inputs, { ...options, columns: undefined, ...reading })) {
    const { tweets } = portion;
    yield { ...portion, keys: int64s(tweets, 'id'), times: time ? times(tweets, time) : undefined };
  }
}
