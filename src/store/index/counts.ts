// Reading the counts of one kind of term from its segments: one term through time, every term, or the most used.
import { copyOf, type Span, spanOf, withRoom } from '../../arrow/span.js';
import { TermTable } from '../../arrow/term-table.js';
import { endOf, HOUR, LONGEST, type Period, periodsOf, startOf } from '../../time.js';
import { withOldCodes } from '../../tweet/language.js';
import { forEachStripe } from './entries.js';
import { type Claim, claimedFiles } from './folder.js';
import { type Segment, STRIPE } from './segment.js';

/** Whole hours, from `since` up to `until`. */
export interface Selection {
  since: number;
  until: number;
  /** In lower case. By default every language. */
  lang?: readonly string[];
}

export interface Leader {
  term: Buffer;
  count: number;
}

/** A segment as one selection sees it. */
interface View {
  segment: Segment;
  /** Gives a reader of a term's cells that passes on the counts of the selection, each with the start of its hour. */
  within(visit: (hour: number, count: number) => void): (cells: Span) => void;
}

/** A sweep gets through about this many terms in the time of one look-up. */
const TERMS_A_LOOK_UP = 400;
const FREE_LOOK_UPS = 100;
const CELLS_A_SLICE = 3_000_000;

export class Counts {
  private readonly views = new WeakMap<Selection, View[]>();

  constructor(readonly claims: readonly Claim[]) {}

  hasLanguage(code: string): boolean {
    const codes = withOldCodes([code]);
    return this.claims.some(({ segment }) => segment.header.languages.some((one) => codes.includes(one)));
  }

  /** The term's count in each of `periodsOf(by, since, until)`. */
  byPeriod(term: Span, by: Period, selection: Selection): Float64Array {
    const starts = periodsOf(by, selection.since, selection.until);
    const sums = new Float64Array(starts.length);
    this.forEachCount(term, selection, (hour, count) => {
      let at = Math.floor((hour - starts[0]) / LONGEST[by]);
      while (at + 1 < starts.length && starts[at + 1] <= hour) at++;
      sums[at] += count;
    });
    return sums;
  }

  total(term: Span, selection: Selection): number {
    let total = 0;
    this.forEachCount(term, selection, (_hour, count) => {
      total += count;
    });
    return total;
  }

  /** Visits every count in no useful order. A term and hour may come more than once, to be added up. */
  sweep(selection: Selection, visit: (term: Span, hour: number, count: number) => void): void {
    for (const { segment, within } of this.viewsOf(selection)) {
      const entry = segment.entries();
      const read = within((hour, count) => visit(entry.term, hour, count));
      while (entry.next()) read(entry.payload);
    }
  }

  /** The same without the hours, which visits a term once a segment. */
  sweepTotals(selection: Selection, visit: (term: Span, count: number) => void): void {
    for (const { segment, within } of this.viewsOf(selection)) {
      let total = 0;
      const read = within((_hour, count) => {
        total += count;
      });
      for (const entry = segment.entries(); entry.next(); total = 0) {
        read(entry.payload);
        if (total > 0) visit(entry.term, total);
      }
    }
  }

  /**
   * The most used terms without reading the rest, by Fagin's threshold algorithm. The segments' lists of leaders bound
   * what any term can have, so terms are counted in the order of their bounds until no other could make the list.
   * Undefined where only a sweep can tell, or would tell sooner.
   */
  leaders(selection: Selection, limit: number, isWanted: (term: Span) => boolean): Leader[] | undefined {
    const headers = this.viewsOf(selection).map(({ segment }) => segment.header);
    const floors = headers.reduce((sum, { floor }) => sum + floor, 0);
    const termsASegment = headers.reduce((sum, { terms }) => sum + terms, 0) / headers.length;
    const mostLookUps = FREE_LOOK_UPS + termsASegment / TERMS_A_LOOK_UP;
    if (limit > mostLookUps) return undefined;

    const listed = new TermTable();
    let aboveFloors = new Float64Array(0);
    for (const { segment } of this.viewsOf(selection)) {
      segment.forEachLeader((term, total) => {
        const id = listed.add(term);
        aboveFloors = withRoom(aboveFloors, id + 1);
        aboveFloors[id] += total - segment.header.floor;
      });
    }
    const candidates = Array.from({ length: listed.size }, (_, id) => id).sort(
      (a, b) => aboveFloors[b] - aboveFloors[a],
    );
    const leaders: Leader[] = [];
    const isSettled = (bound: number) => bound < (leaders[limit - 1]?.count ?? 1);
    let lookUps = 0;
    for (const id of candidates) {
      if (isSettled(floors + aboveFloors[id])) return leaders;
      if (!isWanted(listed.at(id))) continue;
      if (++lookUps > mostLookUps) return undefined;
      const term = copyOf(listed.at(id));
      const count = this.total(spanOf(term), selection);
      if (count > 0) leaders.push({ term, count });
      leaders.sort((a, b) => b.count - a.count || a.term.compare(b.term)).splice(limit);
    }
    return isSettled(floors) ? leaders : undefined;
  }

  /** Visits the terms that a mistyped one may have meant: all of a small index's, or else the most used. */
  forEachKnownTerm(visit: (term: Span) => void): void {
    const isSmall =
      this.claims.reduce((sum, { segment }) => sum + segment.header.cells, 0) < CELLS_A_SLICE / 10;
    for (const { segment } of this.claims) {
      if (isSmall) for (const entry = segment.entries(); entry.next(); ) visit(entry.term);
      else segment.forEachLeader(visit);
    }
  }

  /**
   * Cuts a window into its months that have tweets, and a large month into runs of hours, so that a rollup by short
   * periods holds only one slice's counts at a time. The price is a sweep of the month for each.
   */
  *slices(window: Selection, by: Period): Generator<Selection> {
    const cells = new Map<number, number>();
    for (const claim of this.claims) {
      const month = startOf('month', claimedFiles([claim])[0].minTime as number);
      cells.set(month, (cells.get(month) ?? 0) + claim.segment.header.cells);
    }
    for (const [month, size] of [...cells].sort(([a], [b]) => a - b)) {
      const end = endOf('month', month);
      const count = by === 'month' || by === 'year' ? 1 : Math.ceil((size + 1) / CELLS_A_SLICE);
      const step = Math.ceil((end - month) / HOUR / count) * HOUR;
      const until = Math.min(end, window.until);
      for (let since = Math.max(month, window.since); since < until; since += step)
        yield { ...window, since, until: Math.min(since + step, until) };
    }
  }

  /** Finds any damage now, for a caller that cannot start again once it has begun to answer. */
  check(): this {
    for (const { segment } of this.claims) segment.check();
    return this;
  }

  private forEachCount(term: Span, selection: Selection, visit: (hour: number, count: number) => void): void {
    for (const { segment, within } of this.viewsOf(selection)) {
      const cells = segment.find(term);
      if (cells) within(visit)(cells);
    }
  }

  private viewsOf(selection: Selection): View[] {
    const { since, until } = selection;
    const overlaps = ({ files }: Claim) =>
      files.some((file) => file && Number(file.maxTime) >= since && Number(file.minTime) < until);
    const views =
      this.views.get(selection) ?? this.claims.filter(overlaps).map((claim) => viewOf(claim, selection));
    this.views.set(selection, views);
    return views;
  }
}

function viewOf({ segment, files }: Claim, { since, until, lang }: Selection): View {
  const codes = lang && withOldCodes(lang);
  const isWanted = segment.header.languages.map((code) => !codes || codes.includes(code));
  return {
    segment,
    within(visit) {
      const { stripes } = segment;
      const visitStripe = (stripe: number, count: number) => {
        const hour = stripes[STRIPE.size * stripe + STRIPE.hour] * HOUR;
        if (hour < since || hour >= until) return;
        if (files[stripes[STRIPE.size * stripe + STRIPE.file]]) visit(hour, count);
      };
      return (cells) => forEachStripe(cells, isWanted, visitStripe);
    },
  };
}
