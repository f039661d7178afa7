// Turns parsed pieces into committed files. Pieces pile up to a part's size; the main thread picks their new rows,
// a worker encodes them, and commits follow in input order, each with the ledger entries of its pieces.
import { bufferOf, rangeOf } from '../columns/plain.js';
import type { WritableStore } from '../store/writable-store.js';
import type { ParsedPiece } from '../tweet/pieces.js';
import type { Workers } from '../workers/pool.js';
import { KnownIds } from './known-ids.js';
import type { Ledger, LedgerEntry, PieceEntry } from './ledger.js';
import { type Part, planParts } from './plan.js';

/** Bytes of columns. Larger files compress a little better, but the encoder's memory is several times this. */
const PART_SIZE = 32 << 20;

/** What a piece's many small arrays weigh, so that a folder of tiny files is committed as it goes too. */
const PIECE_OVERHEAD = 8 << 10;

/** The last pieces are shared among the threads, but not in files smaller than this. */
const LEAST_SHARE = 4 << 20;

type Item = ParsedPiece | Exclude<LedgerEntry, PieceEntry>;

export class Writer {
  private readonly known: KnownIds;
  private readonly waiting: { item: Item; size: number }[] = [];
  private size = 0;
  private readonly commits: Promise<void>[] = [];

  constructor(
    private readonly store: WritableStore,
    private readonly workers: Workers,
    private readonly ledger: Ledger,
    private readonly options: { partSize?: number; onCommit(entry: PieceEntry): void },
  ) {
    this.known = new KnownIds(store);
  }

  async add(item: Item): Promise<void> {
    const size = item.type === 'piece' ? sizeOf(item) : 0;
    this.waiting.push({ item, size });
    this.size += size;
    if (this.size >= (this.options.partSize ?? PART_SIZE)) await this.write(Infinity);
  }

  async finish(): Promise<void> {
    const shares = Math.min(this.workers.size, Math.floor(this.size / LEAST_SHARE));
    for (let left = shares; this.waiting.length > 0; left--)
      await this.write(left > 1 ? this.size / left : Infinity);
    await Promise.all(this.commits);
  }

  /** After a failure: lets the writes that are under way end, one way or the other. */
  async settle(): Promise<void> {
    await Promise.allSettled(this.commits);
  }

  private take(wanted: number): Item[] {
    let count = 0;
    for (let taken = 0; count < this.waiting.length && (taken < wanted || count === 0); count++) {
      taken += this.waiting[count].size;
      this.size -= this.waiting[count].size;
    }
    return this.waiting.splice(0, count).map(({ item }) => item);
  }

  private async write(wanted: number): Promise<void> {
    while (this.commits.length > this.workers.size) await this.commits.shift();
    const items = this.take(wanted);
    const pieces = items.filter((item) => item.type === 'piece');
    const tweets = pieces.map((piece) => piece.tweets);
    const deletes = pieces.map((piece) => piece.deletes);
    const parts = await planParts(tweets, this.known);
    for (const { ids } of parts) this.known.expect(ids);
    const entries = entriesOf(items, parts);

    const picks = parts.map(({ sources, rows }) => ({ sources, rows }));
    const task = { staging: this.store.staging, tweets, deletes, parts: picks };
    const transfer = [...tweets, ...deletes].map(bufferOf).filter(({ byteLength }) => byteLength > 0);
    const hasRows = parts.length > 0 || deletes.some(({ length }) => length > 0);
    const staged = hasRows ? this.workers.run('stage', task, { transfer, long: true }) : [];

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

function entriesOf(items: Item[], parts: Part[]): LedgerEntry[] {
  const kept = new Uint32Array(items.length);
  for (const { sources } of parts) for (const source of sources) kept[source]++;
  let source = 0;
  return items.map((item) => {
    if (item.type !== 'piece') return item;
    const { tweets, deletes } = item;
    const [minId, maxId] = tweets.length > 0 ? rangeOf(tweets, 'id') : [null, null];
    const duplicates = tweets.length - kept[source++];
    return { ...item, tweets: tweets.length, duplicates, deletes: deletes.length, minId, maxId };
  });
}
