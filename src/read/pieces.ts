// Reading sources to parsed pieces. The main thread walks archives and cuts text, worker threads decompress and
// parse, and the results come back in input order.
import { crc32 } from 'node:zlib';
import type { Damage } from '../errors.js';
import { membersOf } from '../input/members.js';
import { promisesJson } from '../input/names.js';
import type { OpenSource } from '../input/open.js';
import type { Source } from '../input/sources.js';
import { JsonGap } from '../input/text/cutter.js';
import type { Place } from '../input/walk.js';
import { inOrder } from '../workers/in-order.js';
import type { Workers } from '../workers/pool.js';
import type { Contents } from './collector.js';
import type { ReadOptions } from './parcel.js';
import type { parse } from './parse.js';
import { type Work, workOf } from './work.js';

export interface ParsedPiece extends Place, Omit<Contents, 'problems'> {
  type: 'piece';
  source: Source;
  /** Tells this piece's bytes from any other's in the source. Empty unless `storedLinesOf` was given. */
  fingerprint: string;
  damage: Damage[];
}

export type Reading = ParsedPiece | { type: 'stored'; source: Source } | { type: 'end'; source: Source };

export interface PieceOptions extends ReadOptions {
  workers: Workers;
  /** For a piece that need not be parsed: how many line feeds it holds. */
  storedLinesOf?: (source: Source, fingerprint: string) => number | undefined;
}

/** Work, or with none the end of a source. */
interface Step {
  source: Source;
  work?: Work;
  /** Bytes of input read by then. */
  reached: number;
}

/** Yields the pieces that hold something of ours, and `end` after each source that was read to its end. */
export async function* readPieces(sources: Source[], options: PieceOptions): AsyncGenerator<Reading> {
  const stop = new AbortController();
  const signal = options.signal ? AbortSignal.any([stop.signal, options.signal]) : stop.signal;
  const sizes = sources.map(({ size }) => size ?? Number.NaN);
  const totalBytes = sizes.reduce((sum, size) => sum + size, 0) || undefined;
  let tweets = 0;
  try {
    for await (const { reading, reached } of run(stepsOf(sources, { ...options, signal }), options)) {
      if (reading?.type === 'piece') {
        tweets += reading.tweets.length;
        for (const damage of reading.damage) options.onDamage?.(damage);
      }
      options.onProgress?.({ bytes: reached, totalBytes, tweets });
      if (reading) yield reading;
    }
  } finally {
    stop.abort();
  }
}

async function* stepsOf(sources: Source[], options: PieceOptions): AsyncGenerator<Step> {
  const { signal, latency, records } = options;
  let before = 0;
  for (const source of sources) {
    if (signal?.aborted) return;
    const isPipe = source.size === undefined;
    let opened: OpenSource | undefined;
    const members = membersOf(source, {
      ...options,
      keepPacked: true,
      // A filter's first lines should not wait for a whole file to be checked.
      twice: latency === undefined && !records,
      onOpen: (open) => (opened = open),
    });
    for await (const work of workOf(members, { ...options, latency: isPipe ? latency : undefined })) {
      // A file can be read again, and a pipe cannot. Where it was stopped is no damage.
      if (signal?.aborted && !isPipe) return;
      const stopped = signal?.aborted && { gap: undefined, task: { ...work.task, beforeGap: true } };
      yield { source, work: { ...work, ...stopped }, reached: before + (opened?.reached() ?? 0) };
    }
    before += source.size ?? opened?.reached() ?? 0;
    if (!signal?.aborted) yield { source, reached: before };
  }
}

async function* run(
  steps: AsyncGenerator<Step>,
  options: PieceOptions,
): AsyncGenerator<{ reading?: Reading; reached: number }> {
  const { workers, columns, records, bzip2, storedLinesOf } = options;
  const start = async (step: Step) => {
    if (!step.work) return { ...step, fingerprint: '' };
    const { task } = step.work;
    const fingerprint = storedLinesOf ? fingerprintOf(step.work) : '';
    const storedLines = storedLinesOf?.(step.source, fingerprint);
    if (storedLines !== undefined) return { ...step, fingerprint, storedLines };
    const transfer = [task.bytes.buffer as ArrayBuffer];
    return {
      ...step,
      fingerprint,
      contents: await workers.run<typeof parse>('parse', { ...task, columns, records, bzip2 }, { transfer }),
    };
  };
  type Outcome = Step & { fingerprint: string; storedLines?: number; contents?: Contents | Uint8Array };

  for await (const outcome of inOrder<Step, Outcome>(steps, workers.window, start)) {
    const { source, work, reached, fingerprint, storedLines, contents } = outcome;
    if (!work) yield { reading: { type: 'end', source }, reached };
    else if (storedLines !== undefined) {
      work.member.isOurs = true;
      work.member.lineFeeds += storedLines;
      yield { reading: { type: 'stored', source }, reached };
    } else if (contents instanceof Uint8Array) yield* run(unpacked(outcome, contents, options), options);
    else if (contents) yield { reading: pieceOf(source, work, fingerprint, contents), reached };
  }
}

async function* unpacked(
  { source, work: declined, reached }: Step,
  packed: Uint8Array,
  { onWarning }: PieceOptions,
): AsyncGenerator<Step> {
  if (!declined?.unpack) return;
  for await (const work of workOf(declined.unpack(packed), { onWarning })) yield { source, work, reached };
}

function fingerprintOf({ member, index, task, gap }: Work): string {
  return `${crc32(task.bytes).toString(16)} ${task.bytes.length} ${index} ${crc32(`${member.offset} ${member.name} ${gap?.cause}`)}`;
}

/** Undefined for a piece of some file that is none of our business. */
function pieceOf(source: Source, { member, gap }: Work, fingerprint: string, contents: Contents) {
  const { input, name, offset } = member;
  const { tweets, deletes, notices, problems } = contents;
  member.isOurs ||=
    tweets.length + deletes.length + notices > 0 || problems.some(({ kind }) => kind === 'bad tweet');
  const shouldBeJson = member.isOurs || promisesJson(member);

  const damage: Damage[] = problems
    .filter(({ kind }) => (kind === 'unknown' ? member.isOurs : shouldBeJson))
    .map(({ line, cause }) => ({
      input,
      member: name,
      line: member.lineFeeds + line,
      cause,
      remedy: SKIPPED,
    }));
  if (gap && (shouldBeJson || !(gap instanceof JsonGap))) {
    damage.push({ input, member: name, cause: gap.cause, remedy: gap.remedy });
  }
  member.lineFeeds += contents.lineFeeds;
  if (!member.isOurs && damage.length === 0) return undefined;
  return { type: 'piece', ...contents, source, input, name, offset, fingerprint, damage } as const;
}

const SKIPPED = 'It was skipped and the rest kept. Mend it or fetch the file again, and rerun.';
