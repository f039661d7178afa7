// Reading sources to parsed pieces. The main thread walks archives and cuts their members into pieces, worker threads
// decompress and parse those, and the results come back in input order.
import type { Damage } from '../errors.js';
import { membersOf } from '../input/members.js';
import { promisesJson } from '../input/names.js';
import type { OpenSource } from '../input/open.js';
import { owned } from '../input/own-copy.js';
import type { Source } from '../input/sources.js';
import { JsonGap } from '../input/text/cutter.js';
import type { Place } from '../input/walk.js';
import { Copies } from '../tweet/table/ids.js';
import { tableSettingsOf } from '../tweet/table/options.js';
import { inOrder } from '../workers/in-order.js';
import type { Workers } from '../workers/pool.js';
import { type Bundle, bundled, type Share, taskOf } from './bundle.js';
import type { Contents } from './collector.js';
import { Companions } from './companions.js';
import { FindingsLog } from './findings.js';
import { fingerprintOf } from './fingerprint.js';
import type { ReadOptions } from './parcel.js';
import type { parse, parseBundle } from './parse.js';
import { otherNetwork, unread } from './tables.js';
import { type MemberState, type Work, type WorkOptions, workOf } from './work.js';

export interface ParsedPiece extends Place, Omit<Contents, 'problems'> {
  type: 'piece';
  source: Source;
  /** Tells this piece's bytes from any other's in the source. Empty unless `storedLinesOf` was given. */
  fingerprint: string;
  damage: Damage[];
  /** Set if it is a bundle of tiny members, which only a caller with `storedLinesOf` gets. Their rows are in this order. */
  members?: (Share & Omit<Place, 'input'> & { fingerprint: string })[];
}

type End = { type: 'end'; source: Source };

export type Reading = ParsedPiece | { type: 'stored'; source: Source } | End;

export interface PieceOptions extends ReadOptions {
  workers: Workers;
  log?: FindingsLog;
  /** For a piece that need not be parsed: how many line feeds it holds. */
  storedLinesOf?: (source: Source, fingerprint: () => string) => number | undefined;
}

/** With how many bytes of input had been read by then. */
type Reached<Item> = Item & { reached: number };

type Item = Reached<Work> | Reached<End> | Bundle<Reached<Work>>;

/** Yields the pieces that hold something of ours, and `end` after each source that was read to its end. */
export async function* readPieces(sources: Source[], options: PieceOptions): AsyncGenerator<Reading> {
  const stop = new AbortController();
  const signal = options.signal ? AbortSignal.any([stop.signal, options.signal]) : stop.signal;
  const sizes = sources.map(({ size }) => size ?? Number.NaN);
  const totalBytes = sizes.reduce((sum, size) => sum + size, 0) || undefined;
  const reader = new PieceReader({ ...options, signal });
  let tweets = 0;
  try {
    for await (const { reading, reached } of reader.run(reader.inBundles(reader.workIn(sources)))) {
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

class PieceReader {
  private readonly shared: Pick<WorkOptions, 'settings' | 'log'>;
  /** The member whose pieces are coming back, and what is remembered only until it ends. */
  private current?: { member: MemberState; copies?: Copies; unknown?: Contents };

  constructor(private readonly options: PieceOptions) {
    this.shared = { settings: tableSettingsOf(options), log: options.log ?? new FindingsLog() };
  }

  async *workIn(sources: Source[]): AsyncGenerator<Reached<Work> | Reached<End>> {
    const { options } = this;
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
      for await (const work of this.workOf(members, source, isPipe ? latency : undefined)) {
        // A file can be read again, and a pipe cannot. Where it was stopped is no damage.
        if (signal?.aborted && !isPipe) return;
        const stopped = signal?.aborted && { gap: undefined, task: { ...work.task, beforeGap: true } };
        yield Object.assign(work, stopped, { reached: before + (opened?.reached() ?? 0) });
      }
      before += source.size ?? opened?.reached() ?? 0;
      if (!signal?.aborted) yield { type: 'end', source, reached: before };
    }
  }

  /** A pipe's pieces are never held back, and those that are stored already need no thread. */
  inBundles(items: AsyncGenerator<Reached<Work> | Reached<End>>): AsyncGenerator<Item> {
    const { storedLinesOf } = this.options;
    if (!storedLinesOf) return items;
    const mayJoin = (work: Reached<Work>) =>
      work.member.source.size !== undefined &&
      storedLinesOf(work.member.source, () => fingerprintOf(work)) === undefined;
    return bundled<Reached<Work>, Reached<End>>(items, mayJoin);
  }

  async *run(items: AsyncGenerator<Item>): AsyncGenerator<Reached<{ reading?: Reading }>> {
    const { workers, columns, records, where, bzip2, storedLinesOf } = this.options;
    const start = async (item: Item) => {
      if (item.type === 'bundle') {
        const task = { ...taskOf(item), columns, bzip2 };
        const transfer = [task.bytes.buffer as ArrayBuffer];
        return { item, joint: await workers.run<typeof parseBundle>('parseBundle', task, { transfer }) };
      }
      if (item.type === 'end') return { item };
      const storedLines = storedLinesOf?.(item.member.source, () => fingerprintOf(item));
      if (storedLines !== undefined) return { item, storedLines };
      const bytes = item.task.codec ? owned(item.task.bytes) : item.task.bytes;
      const needsChecksum = storedLinesOf && !item.checksum;
      const task = { ...item.task, bytes, needsChecksum, columns, records, where, bzip2 };
      const transfer = [bytes.buffer as ArrayBuffer];
      return { item, contents: await workers.run<typeof parse>('parse', task, { transfer }) };
    };

    for await (const { item, storedLines, contents, joint } of inOrder(items, workers.window, start)) {
      if (item.type === 'bundle') {
        if (joint) yield this.pieceOfBundle(item, joint);
        else yield* this.run(oneByOne(item));
        continue;
      }
      const { reached } = item;
      this.moveTo(item.type === 'end' ? undefined : item.member);
      if (item.type === 'end') yield { reading: { type: 'end', source: item.source }, reached };
      else if (contents instanceof Uint8Array) yield* this.run(this.unpacked(item, contents));
      else if (!contents) yield { reading: stored(item.member, storedLines), reached };
      else {
        item.checksum ??= contents.checksum;
        yield { reading: this.pieceOf(item, storedLinesOf ? fingerprintOf(item) : '', contents), reached };
      }
    }
  }

  private async *workOf(members: Parameters<typeof workOf>[0], source: Source, latency?: number) {
    const companions = new Companions(this.options);
    try {
      yield* workOf(members, { ...this.shared, source, companions, latency, signal: this.options.signal });
    } finally {
      await companions.close();
    }
  }

  private async *unpacked(
    { member, unpack, reached }: Reached<Work>,
    packed: Uint8Array,
  ): AsyncGenerator<Reached<Work>> {
    if (unpack)
      for await (const work of this.workOf(unpack(packed), member.source)) yield { ...work, reached };
  }

  private pieceOfBundle(
    { works }: Bundle<Reached<Work>>,
    { shares, ...contents }: NonNullable<ReturnType<typeof parseBundle>>,
  ): Reached<{ reading?: Reading }> {
    const members = works.map((work, at) => {
      const { member } = work;
      member.isOurs = true;
      member.lineFeeds = shares[at].lineFeeds;
      const { name, offset } = member;
      return Object.assign(shares[at], { name, offset, fingerprint: fingerprintOf(work) });
    });
    const last = works[works.length - 1];
    this.moveTo(last.member);
    const piece = this.pieceOf(last, '', contents) as ParsedPiece;
    return { reading: { ...piece, members }, reached: last.reached };
  }

  /** Only at its end is it known that a file of JSON held nothing of ours. */
  private moveTo(next?: MemberState): void {
    const { member, unknown } = this.current ?? {};
    if (member === next) return;
    if (member && unknown && !member.isOurs) {
      const { otherNetwork: network } = unknown.tally;
      this.shared.log.passOver(member.source, member, network ? otherNetwork(network) : UNKNOWN_JSON);
    }
    this.current = next && { member: next };
  }

  /** Undefined for a piece of some file that is none of our business. */
  private pieceOf({ member, gap }: Work, print: string, contents: Contents): Reading | undefined {
    const { source, input, name, offset } = member;
    const { tweets, deletes, notices, problems, tally } = contents;
    const current = this.current as NonNullable<typeof this.current>;
    let fingerprint = print;
    if (tally.madeIds > 0 && tweets.columns.id) {
      current.copies ??= new Copies();
      current.copies.tellApart(tweets.columns.id.values as BigInt64Array);
      // Later copies can be numbered only after these, so such a piece is parsed even when it is stored already.
      fingerprint &&= `${print} made`;
      const storedLines = this.options.storedLinesOf?.(source, () => fingerprint);
      if (storedLines !== undefined) return stored(member, storedLines);
    }

    const rows = tweets.length + deletes.length;
    member.isOurs ||= rows + notices > 0 || problems.some(({ kind }) => kind === 'bad tweet');
    const shouldBeJson = member.isOurs || promisesJson(member);
    const damage: Damage[] = problems
      .filter(({ kind }) => (kind === 'unknown' ? member.isOurs : shouldBeJson))
      .map(({ line, cause, remedy = SKIPPED }) => ({
        input,
        member: name,
        line: member.lineFeeds + line,
        cause,
        remedy,
      }));
    if (gap && (shouldBeJson || !(gap instanceof JsonGap)))
      damage.push({ input, member: name, cause: gap.cause, remedy: gap.remedy });
    member.lineFeeds += contents.lineFeeds;
    if (!member.isOurs && damage.length === 0) {
      // A script may have lines that look like JSON.
      if (problems.some(({ kind }) => kind === 'unknown' || !/\.[cm]?js$/i.test(name ?? input)))
        current.unknown ??= contents;
      return undefined;
    }
    this.shared.log.see(source, member, tally, rows);
    return { type: 'piece', ...contents, source, input, name, offset, fingerprint, damage };
  }
}

async function* oneByOne({ works }: Bundle<Reached<Work>>): AsyncGenerator<Item> {
  yield* works;
}

function stored(member: MemberState, lineFeeds = 0): Reading {
  member.isOurs = true;
  member.lineFeeds += lineFeeds;
  return { type: 'stored', source: member.source };
}

const SKIPPED = 'It was skipped and the rest kept. Mend it or fetch the file again, and rerun.';

const UNKNOWN_JSON = unread(
  'JSON with no tweets of a kind that oldnews knows',
  'If it holds tweets, name their keys, as in --map text=KEY,created_at=KEY.',
);
