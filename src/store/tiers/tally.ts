// Counts on their way into the tiers: appended as they come, and sorted once, a month at a time.
import { type Span, spanOf, withRoom } from '../../arrow/span.js';
import { TermTable } from '../../arrow/term-table.js';
import { endOf, HOUR, startOf } from '../../time.js';
import { type Cells, keyOf, languageOf, slotOf } from './cells.js';

/** A month's changed tags in byte order. */
export interface Changes {
  length: number;
  tag(at: number): Span;
  cells(at: number): Cells;
}

export class Tally {
  /** Calls of `add`, to which memory is proportional. */
  size = 0;
  subtracts = false;
  firstHour = Infinity;
  lastHour = -Infinity;
  readonly months = new Map<number, MonthTally>();
  /** The language codes met. `add` takes a place in this list, as the catalog's numbers need a transaction. */
  readonly languages: string[] = [];
  private readonly places = new Map<string, number>();
  private latest?: MonthTally;

  placeOf(code: string): number {
    if (!this.places.has(code)) this.places.set(code, this.languages.push(code) - 1);
    return this.places.get(code) as number;
  }

  add(tag: Span, hour: number, place: number, count: number): void {
    if (!this.latest || hour < this.latest.start || hour >= this.latest.end) {
      const month = startOf('month', hour);
      this.latest = this.months.get(month) ?? new MonthTally(month);
      this.months.set(month, this.latest);
    }
    this.latest.add(tag, hour, place, count);
    this.firstHour = Math.min(this.firstHour, hour);
    this.lastHour = Math.max(this.lastHour, hour);
    this.subtracts ||= count < 0;
    this.size++;
  }

  /** Visits each tag, hour and language once. `languages` gives the catalog's number for each place. */
  forEach(
    languages: number[],
    visit: (tag: Span, hour: number, language: number, count: number) => void,
  ): void {
    for (const month of this.months.values()) {
      const changes = month.changes(languages);
      for (let at = 0; at < changes.length; at++) {
        const cells = changes.cells(at);
        for (let cell = 0; cell < cells.length; cell += 2) {
          visit(
            changes.tag(at),
            month.year + slotOf(cells[cell]) * HOUR,
            languageOf(cells[cell]),
            cells[cell + 1],
          );
        }
      }
    }
  }
}

const [TAG, SLOT, PLACE, FIELDS] = [0, 1, 2, 3];

class MonthTally {
  readonly year: number;
  readonly end: number;
  private readonly tags = new TermTable();
  private length = 0;
  private entries = new Uint32Array(0);
  private counts = new Float64Array(0);

  constructor(readonly start: number) {
    this.year = startOf('year', start);
    this.end = endOf('month', start);
  }

  add(tag: Span, hour: number, place: number, count: number): void {
    const at = FIELDS * this.length;
    this.entries = withRoom(this.entries, at + FIELDS);
    this.entries[at + TAG] = this.tags.add(tag);
    this.entries[at + SLOT] = (hour - this.year) / HOUR;
    this.entries[at + PLACE] = place;
    this.counts = withRoom(this.counts, this.length + 1);
    this.counts[this.length++] = count;
  }

  changes(languages: number[]): Changes {
    const { tags, entries, counts } = this;
    const ids = Array.from({ length: tags.size }, (_, id) => id).sort((a, b) => tags.compare(a, b));
    const { starts, order } = this.groupByTag();
    const keyAt = (entry: number) =>
      keyOf(entries[FIELDS * entry + SLOT], languages[entries[FIELDS * entry + PLACE]]);
    const span = spanOf(new Uint8Array(0));
    return {
      length: ids.length,
      tag: (at) => tags.at(ids[at], span),
      cells(at) {
        const [from, to] = [starts[ids[at]], starts[ids[at] + 1]];
        if (to - from === 1) return [keyAt(order[from]), counts[order[from]]];
        const cells: Cells = [];
        for (const entry of Array.from(order.subarray(from, to)).sort((a, b) => keyAt(a) - keyAt(b))) {
          if (cells.at(-2) === keyAt(entry)) cells[cells.length - 1] += counts[entry];
          else cells.push(keyAt(entry), counts[entry]);
        }
        return cells;
      },
    };
  }

  /** A counting sort: tag `id` has the entries `order[starts[id]]` up to `order[starts[id + 1]]`. */
  private groupByTag(): { starts: Uint32Array; order: Uint32Array } {
    const starts = new Uint32Array(this.tags.size + 1);
    const order = new Uint32Array(this.length);
    for (let entry = 0; entry < this.length; entry++) starts[this.entries[FIELDS * entry + TAG]]++;
    for (let id = 1; id < starts.length; id++) starts[id] += starts[id - 1];
    for (let entry = this.length - 1; entry >= 0; entry--) {
      order[--starts[this.entries[FIELDS * entry + TAG]]] = entry;
    }
    return { starts, order };
  }
}
