// What a thread does to build the index: it counts the terms of some stored files into new segments, or joins segments.
import { type Groups, groupRows } from '../../arrow/groups.js';
import { millisOf } from '../../arrow/plain.js';
import { compareSpans, type Span, spanOf, withRoom } from '../../arrow/span.js';
import { TermTable } from '../../arrow/term-table.js';
import type { PackedCondition } from '../../query/condition.js';
import { matcherOf } from '../../query/evaluate.js';
import type { Rows } from '../../query/rows.js';
import { TERMS, type TermKind, type TermSource } from '../../query/terms.js';
import { HOUR } from '../../time.js';
import { byLanguage } from '../../tweet/language.js';
import { type ScanTarget, withRows } from '../scan-task.js';
import { CellWriter, forEachCell } from './entries.js';
import { writeSegment } from './folder.js';
import { Segment, type SegmentWriter, STRIPE, ZONE_ROWS } from './segment.js';

export interface CountTask {
  month: string;
  files: { key: string; target: ScanTarget }[];
  /** A segment is written for each. They share the reading of each file. */
  counts: { folder: string; kind: TermKind; where: PackedCondition }[];
}

export function countTerms({ month, files, counts }: CountTask): void {
  const counters = counts.map(({ kind }) => new Counter(TERMS[kind]));
  // Counts under one condition share their rows, and so their stripes.
  const selections = new Map(counts.map(({ where }) => [where.id, { where, slots: new Slots() }]));
  for (const [file, { target }] of files.entries()) {
    if (target.zones?.length === 0) continue;
    withRows(target, (all) => {
      for (const { where, slots } of selections.values()) {
        const { rows } = matcherOf(where)(all);
        const order = slots.place(rows, file);
        for (const [at, counter] of counters.entries())
          if (counts[at].where.id === where.id) counter.add(rows, order);
      }
    });
  }
  const keys = files.map(({ key }) => key);
  for (const { folder, where } of counts) {
    const { slots } = selections.get(where.id) as { slots: Slots };
    writeSegment(folder, month, keys, (writer) => {
      counters.shift()?.write(writer, slots);
      writer.finish(keys, slots.languages, slots.stripes);
    });
  }
}

/** A file's rows by slot. Its slots are numbered from `first`, and `inOrder` has them in order of stripe. */
interface Order extends Groups {
  first: number;
  inOrder: number[];
}

/** A slot is a stripe and a language: where a cell's count goes. */
class Slots {
  readonly stripes: number[] = [];
  readonly languages: string[] = [];
  readonly stripeOf: number[] = [];
  readonly languageOf: number[] = [];
  private readonly places = new Map<string, number>();

  /** Orders a file's rows by slot, so that each term's cell is complete before its next one starts. */
  place(rows: Rows, file: number): Order {
    const times = millisOf(rows.column('created_at'));
    const languageAt = byLanguage(rows.column('lang'), (code) => this.placeOf(code));
    const slots = new Int32Array(rows.length);
    const first = this.stripeOf.length;
    const stripes = new Map<number, { stripe: number; slots: number[] }>();
    let [zone, hour, current] = [-1, 0, { stripe: 0, slots: [] as number[] }];
    for (let row = 0; row < slots.length; row++) {
      const rowZone = Math.floor((rows.numbers ? rows.numbers[row] : row) / ZONE_ROWS);
      if (rowZone !== zone || Math.floor(times[row] / HOUR) !== hour) {
        if (rowZone !== zone) stripes.clear();
        [zone, hour] = [rowZone, Math.floor(times[row] / HOUR)];
        current = stripes.get(hour) ?? {
          stripe: this.stripes.push(file, zone, hour) / STRIPE.size - 1,
          slots: [],
        };
        stripes.set(hour, current);
      }
      const language = languageAt(row);
      if (current.slots[language] === undefined) {
        current.slots[language] = this.stripeOf.push(current.stripe) - 1 - first;
        this.languageOf.push(language);
      }
      slots[row] = current.slots[language];
    }
    // Rows are nearly in order of time, but a stripe may get a new language after the next stripe has begun.
    const count = this.stripeOf.length - first;
    const inOrder = Array.from({ length: count }, (_, at) => first + at).sort(
      (a, b) => this.stripeOf[a] - this.stripeOf[b],
    );
    return { ...groupRows(slots, count), inOrder, first };
  }

  private placeOf(code: string): number {
    if (!this.places.has(code)) this.places.set(code, this.languages.push(code) - 1);
    return this.places.get(code) as number;
  }
}

/** Counts one kind of term. Cells are logged as they start, and grouped by term at the end. */
class Counter {
  private readonly terms = new TermTable();
  /** Three numbers a term: its latest cell, that cell's slot plus one, and the last tweet that it was counted for. */
  private latest = new Int32Array(0);
  private cells = 0;
  private termOf = new Int32Array(0);
  /** Two numbers a cell. */
  private slotAndCount = new Int32Array(0);
  private tweet = 0;
  private slot = 0;

  constructor(private readonly source: TermSource) {}

  add(rows: Rows, { starts, rows: ordered, first, inOrder }: Order): void {
    if (rows.length === 0) return;
    const forEachTerm = this.source.read(rows);
    for (this.slot of inOrder) {
      const end = starts[this.slot - first + 1];
      for (let at = starts[this.slot - first]; at < end; at++) {
        this.tweet++;
        forEachTerm(ordered[at], this.count);
      }
    }
  }

  private readonly count = (term: Span): void => {
    const id = this.terms.add(term);
    if (3 * id + 3 > this.latest.length) this.latest = withRoom(this.latest, 3 * id + 3);
    const { latest } = this;
    if (latest[3 * id + 2] === this.tweet && !this.source.countsUses) return;
    latest[3 * id + 2] = this.tweet;
    if (latest[3 * id + 1] !== this.slot + 1) {
      const cell = this.cells++;
      if (cell === this.termOf.length || 2 * cell === this.slotAndCount.length) {
        this.termOf = withRoom(this.termOf, cell + 1);
        this.slotAndCount = withRoom(this.slotAndCount, 2 * cell + 2);
      }
      this.termOf[cell] = id;
      this.slotAndCount[2 * cell] = this.slot;
      latest[3 * id] = cell;
      latest[3 * id + 1] = this.slot + 1;
    }
    this.slotAndCount[2 * latest[3 * id] + 1]++;
  };

  write(writer: SegmentWriter, { stripeOf, languageOf }: Slots): void {
    const { terms, slotAndCount } = this;
    const { starts, rows } = groupRows(this.termOf.subarray(0, this.cells), terms.size);
    const [cells, term] = [new CellWriter(), spanOf(new Uint8Array(0))];
    for (const id of terms.sorted()) {
      for (let at = starts[id]; at < starts[id + 1]; at++) {
        const slot = slotAndCount[2 * rows[at]];
        cells.add(stripeOf[slot], languageOf[slot], slotAndCount[2 * rows[at] + 1]);
      }
      writer.add(terms.at(id, term), cells);
    }
  }
}

export interface JoinTask {
  folder: string;
  month: string;
  /** For each segment, which of its files to keep the counts of. */
  segments: { path: string; keep: boolean[] }[];
}

/** Merges the segments' terms as they are read, so memory does not grow with them. */
export function joinSegments({ folder, month, segments }: JoinTask): void {
  const [files, stripes]: [string[], number[]] = [[], []];
  const opened = segments.map(({ path }) => new Segment(path));
  const languages = [...new Set(opened.flatMap(({ header }) => header.languages))];
  const cells = new CellWriter();
  const sources = opened.map((segment, order) => {
    const newFile = segment.header.files.map((key, at) =>
      segments[order].keep[at] ? files.push(key) - 1 : -1,
    );
    const newLanguage = segment.header.languages.map((code) => languages.indexOf(code));
    const newStripe = Array.from({ length: segment.stripes.length / STRIPE.size }, (_, stripe) => {
      const [file, zone, hour] = segment.stripes.subarray(STRIPE.size * stripe);
      return newFile[file] < 0 ? -1 : stripes.push(newFile[file], zone, hour) / STRIPE.size - 1;
    });
    const copyCell = (stripe: number, language: number, count: number) => {
      if (newStripe[stripe] >= 0) cells.add(newStripe[stripe], newLanguage[language], count);
    };
    return { order, copyCell, ...segment.entries() };
  });

  type Source = (typeof sources)[number];
  const compare = (a: Source, b: Source) => compareSpans(a.term, b.term) || a.order - b.order;
  writeSegment(folder, month, files, (writer) => {
    // The sources that have terms left, by their next term. The one that comes first is last.
    const queue = sources.filter((source) => source.next()).sort((a, b) => compare(b, a));
    for (let source = queue.pop(); source; source = queue.pop()) {
      forEachCell(source.payload, source.copyCell);
      const following = queue.at(-1);
      if (!following || compareSpans(following.term, source.term) !== 0) writer.add(source.term, cells);
      if (!source.next()) continue;
      let [low, high] = [0, queue.length];
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (compare(queue[middle], source) > 0) low = middle + 1;
        else high = middle;
      }
      for (let at = queue.length; at > low; at--) queue[at] = queue[at - 1];
      queue[low] = source;
    }
    writer.finish(files, languages, stripes);
  });
}
