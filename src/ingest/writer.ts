// Turns parsed pieces into committed files. Pieces pile up to a part's size; the main thread picks their new rows,
// a worker encodes them, and commits follow in input order, each with the ledger entries of its pieces.
import { countMarks } from '../arrow/ids.js';
import { bufferOf, rangeOf } from '../arrow/plain.js';
import type { ParsedPiece } from '../read/pieces.js';
import { KnownIds } from '../store/known-ids.js';
import { resumeUpgrade, type UpgradeOptions, warnOfLostColumns } from '../store/upgrade.js';
import type { WritableStore } from '../store/writable-store.js';
import { whileBeating } from '../workers/heartbeat.js';
import type { Workers } from '../workers/pool.js';
import type { Ledger, LedgerEntry, PieceEntry } from './ledger.js';
import { type Part, planParts } from './plan.js';
import type { stage } from './stage.js';

/** Bytes of columns. Larger files compress a little better, but each one under way is held in memory. */
const PART_SIZE = 32 << 20;

/** What a piece's many small arrays weigh, so that a folder of tiny files is committed as it goes too. */
const PIECE_OVERHEAD = 8 << 10;

/** A part is not written early to save less time than this many bytes take. */
const LEAST_EARLY_PART = 12 << 20;

type Item = ParsedPiece | Exclude<LedgerEntry, PieceEntry>;

export class Writer {
  private readonly known: KnownIds;
  private readonly waiting: Item[] = [];
  private size = 0;
  private hasStoredTweets = false;
  /** Bytes of columns since the run began. */
  private total = 0;
  private readonly commits: Promise<void>[] = [];

  constructor(
    private readonly store: WritableStore,
    private readonly workers: Workers,
    private readonly ledger: Ledger,
    private readonly options: UpgradeOptions & { partSize?: number; onCommit(entry: PieceEntry): void },
  ) {
    this.known = new KnownIds(store);
  }

  /** `done` is the share of the input that has been read, if that is known. */
  async add(item: Item, done = 0): Promise<void> {
    const size = item.type === 'piece' ? sizeOf(item) : 0;
    this.waiting.push(item);
    this.size += size;
    this.total += size;
    // A full last part would be encoded with every other thread idle, so most of it goes while they still have work.
    const toCome = this.total / done - this.total;
    const isNearEnd = this.size >= LEAST_EARLY_PART && toCome > 0 && toCome < this.size / 4;
    if (isNearEnd || this.size >= (this.options.partSize ?? PART_SIZE)) await this.write();
  }

  async finish(): Promise<void> {
    if (this.waiting.length > 0) await this.write();
    await Promise.all(this.commits);
    await resumeUpgrade(this.store, this.options);
  }

  /** After a failure: lets the writes that are under way end, one way or the other. */
  async settle(): Promise<void> {
    await Promise.allSettled(this.commits);
  }

  private async write(): Promise<void> {
    // At most half of the threads, rounded up, encode. That spares the others the encoder's code and memory.
    while (this.commits.length >= this.workers.size / 2) await this.commits.shift();
    const items = this.waiting.splice(0);
    this.size = 0;
    const pieces = items.filter((item) => item.type === 'piece');
    const tweets = pieces.map((piece) => piece.tweets);
    const deletes = pieces.map((piece) => piece.deletes);
    const parts = await planParts(tweets, this.known);
    for (const { ids } of parts) this.known.expect(ids);
    const entries = entriesOf(items, parts);
    if (parts.length > 0 && !this.hasStoredTweets) warnOfLostColumns(this.store, this.options);
    this.hasStoredTweets ||= parts.length > 0;

    const picks = parts.map(({ sources, rows }) => ({ sources, rows }));
    const { staging, columns } = this.store;
    const task = { staging, width: columns.length, tweets, deletes, parts: picks };
    const transfer = [...tweets, ...deletes].map(bufferOf).filter(({ byteLength }) => byteLength > 0);
    const hasRows = parts.length > 0 || deletes.some(({ length }) => length > 0);
    const staged = hasRows
      ? whileBeating(this.workers.run<typeof stage>('stage', task, { transfer, long: true }))
      : [];

    const commit = Promise.all([staged, this.commits.at(-1)]).then(([files]) => {
      this.store.commit({ add: files, alongside: () => this.ledger.record(entries) });
      for (const [at, { ids }] of parts.entries()) this.known.settle(ids, files[at].path);
      for (const entry of entries) if (entry.type === 'piece') this.options.onCommit(entry);
    });
    // It is awaited in its turn.
    commit.catch(() => {});
    this.commits.push(commit);
  }
}

function sizeOf({ tweets, deletes }: ParsedPiece): number {
  return PIECE_OVERHEAD + bufferOf(tweets).byteLength + bufferOf(deletes).byteLength;
}

/** An entry for each piece, or for each member of one that is a bundle. */
function entriesOf(items: Item[], parts: Part[]): LedgerEntry[] {
  const kept = items
    .filter((item) => item.type === 'piece')
    .map(({ tweets }) => new Uint8Array(tweets.length));
  for (const { sources, rows } of parts)
    for (let at = 0; at < rows.length; at++) kept[sources[at]][rows[at]] = 1;
  return items.flatMap((item): LedgerEntry[] => {
    if (item.type !== 'piece') return [item];
    const { source, damage, tweets } = item;
    const [ids, isKept] = [tweets.columns.id.values as BigInt64Array, kept.shift() as Uint8Array];
    const whole = { ...item, tweets: tweets.length, deletes: item.deletes.length };
    let end = 0;
    return (item.members ?? [whole]).map((member) => {
      const { name, offset, fingerprint, tweets, deletes, notices, blankLines, lineFeeds } = member;
      const start = end;
      end += tweets;
      const duplicates = tweets - countMarks(isKept.subarray(start, end));
      const [minId, maxId] = tweets > 0 ? rangeOf(ids.subarray(start, end)) : [null, null];
      const counts = { tweets, duplicates, deletes, notices, blankLines, lineFeeds };
      return { type: 'piece', source, name, offset, fingerprint, damage, counts, minId, maxId };
    });
  });
}
