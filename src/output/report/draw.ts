// Draws the report's charts in the browser. The build bundles this file with what it needs of Plot.
import * as Plot from '@observablehq/plot';
import type { Figure } from './figures.js';

interface Point {
  from: Date;
  to: Date;
  time: Date;
  value: number | null;
  uses?: number;
  /** Of a forecast. */
  low?: number;
  high?: number;
}

const DAY = 86_400_000;
const FIT_POINTS = 24;
const NARROWEST = 80;
const FRAMES = {
  spark: { ticks: undefined, margin: 1, marginTop: 4 },
  small: { ticks: 3, marginLeft: 38, marginRight: 8, marginTop: 10, marginBottom: 32 },
  wide: { ticks: 4, marginLeft: 38, marginRight: 8, marginTop: 34, marginBottom: 32 },
};
const TIP = { fontSize: 12, lineHeight: 1.3 };
const precise = new Intl.NumberFormat('en', { maximumSignificantDigits: 4 });
const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
const whole = new Intl.NumberFormat('en');
const dayOfMonth = new Intl.DateTimeFormat('en', { month: 'short', day: 'numeric', timeZone: 'UTC' });
const monthName = new Intl.DateTimeFormat('en', { month: 'short', timeZone: 'UTC' });

function pointsOf({ since, until, width, values, uses }: Figure): Point[] {
  return values.map((value, at) => {
    const to = until - (values.length - 1 - at) * width;
    const from = Math.max(to - width, since);
    return {
      from: new Date(from),
      to: new Date(to),
      time: new Date((from + to) / 2),
      value,
      uses: uses?.[at],
    };
  });
}

/** Neighbouring empty bins make one band. */
function gapsOf(points: Point[]): { from: Date; to: Date }[] {
  const gaps: { from: Date; to: Date }[] = [];
  points.forEach(({ from, to, value }, at) => {
    if (value !== null) return;
    if (points[at - 1]?.value === null) gaps[gaps.length - 1].to = to;
    else gaps.push({ from, to });
  });
  return gaps;
}

function describe({ from, to, value, uses, low = 0, high }: Point, { width, unit }: Figure): string {
  const [first, last] = [from, new Date(+to - 1)].map((time) => time.toISOString());
  const days = [...new Set([first, last].map((time) => time.slice(0, 10)))].join(' to ');
  const when =
    width < DAY ? `${first.slice(0, 10)} ${first.slice(11, 16)}–${to.toISOString().slice(11, 16)} UTC` : days;
  if (value === null) return `${when}\nnothing collected`;
  if (high !== undefined)
    return `${when}\n${precise.format(value)} ${unit} expected\nlikely ${precise.format(low)} to ${precise.format(high)}`;
  if (uses === undefined || uses === value) return `${when}\n${whole.format(value)} ${unit}`;
  return `${when}\n${precise.format(value)} ${unit}\n${whole.format(uses)} ${uses === 1 ? 'use' : 'uses'}`;
}

function annotations({ since, until, fit, peakTime }: Figure): Plot.Markish[] {
  const marks: Plot.Markish[] = [];
  if (fit) {
    const curve = Array.from({ length: FIT_POINTS + 1 }, (_, at) => [
      new Date(since + ((until - since) * at) / FIT_POINTS),
      fit[0] * (fit[1] / fit[0]) ** (at / FIT_POINTS),
    ]);
    marks.push(
      Plot.line(curve, {
        stroke: 'var(--ink)',
        strokeWidth: 1.2,
        strokeDasharray: '4 4',
        strokeOpacity: 0.7,
        clip: true,
      }),
    );
  }
  if (peakTime !== undefined) {
    const x = new Date(Math.max(peakTime, since));
    const isLate = peakTime > (since + until) / 2;
    marks.push(
      Plot.ruleX([x], { strokeDasharray: '2 3', strokeOpacity: 0.7 }),
      Plot.text([x], {
        x: (time) => time,
        text: (time) => `peak ${time.toISOString().slice(0, 10)}`,
        frameAnchor: 'top',
        textAnchor: isLate ? 'end' : 'start',
        dy: -12,
      }),
    );
  }
  return marks;
}

/** A line needs two neighbours, so a bin between gaps is drawn as a dot. */
function loneOf(points: Point[]): Point[] {
  return points.filter((_, at) => [at - 1, at + 1].every((next) => (points[next]?.value ?? null) === null));
}

function dataMarks(points: Point[], { hasBars }: Figure): Plot.Markish[] {
  const span = { x1: 'from', x2: 'to' };
  const known = points.filter(({ value }) => value !== null);
  if (hasBars) {
    const bars = { ...span, insetLeft: 0.5, insetRight: 0.5 };
    // The caps show a zero, which would otherwise look like a gap.
    return [
      Plot.rectY(known, { ...bars, y1: 0, y2: 'value', fillOpacity: 0.3 }),
      Plot.ruleY(known, { ...bars, y: 'value', strokeWidth: 2 }),
    ];
  }
  const place = { x: 'time', y: 'value' };
  const dots = Plot.dot(loneOf(points), { ...place, r: 2.5, fill: 'currentColor' });
  return [
    Plot.areaY(points, { ...place, fillOpacity: 0.14 }),
    Plot.lineY(points, { ...place, strokeWidth: 1.7 }),
    dots,
  ];
}

/** Plot's own hours are AM and PM, and every other time here is of the 24-hour clock. */
function clockTick(time: Date): string {
  return +time % DAY === 0 ? dayOfMonth.format(time) : time.toISOString().slice(11, 16);
}

function axes(
  { since, until, size, unit, isYear, isRootScale }: Figure,
  width: number,
  ticks: number,
): Plot.Markish[] {
  const axis = { color: 'var(--muted)', tickSize: 0, label: null };
  return [
    Plot.gridY({ ticks, stroke: 'var(--rule)', strokeOpacity: 1 }),
    Plot.axisY({
      ...axis,
      ticks,
      tickPadding: 6,
      label: size === 'wide' ? `${unit}${isRootScale ? ', on a square-root scale' : ''}` : null,
      labelArrow: 'none',
      tickFormat: (value) => compact.format(value).replace('K', 'k'),
    }),
    Plot.axisX({
      ...axis,
      ticks: Math.max(Math.floor(width / 150), 4),
      tickPadding: 8,
      tickFormat: isYear ? (time) => monthName.format(time) : until - since < 6 * DAY ? clockTick : undefined,
    }),
  ];
}

function forecastOf({ until, outlooks = [] }: Figure): Point[] {
  return outlooks.map(({ expected, low, high }, day) => {
    const [from, time, to] = [0, 0.5, 1].map((part) => new Date(until + (day + part) * DAY));
    return { from, to, time, value: expected, low, high };
  });
}

function singleMarks(figure: Figure): { marks: Plot.Markish[]; top: number } {
  const [points, ahead] = [pointsOf(figure), forecastOf(figure)];
  const all = [...points, ...ahead];
  // A wide band may run off the top, or it would flatten the past.
  const likely = Math.max(...all.map(({ value }) => value ?? 0));
  const top = Math.min(Math.max(likely, ...ahead.map(({ high = 0 }) => high)), 2 * likely);
  const tip = {
    x: 'time',
    y: ({ value }: Point) => value ?? 0,
    title: (point: Point) => describe(point, figure),
  };
  const marks = [
    Plot.rect(gapsOf(points), { x1: 'from', x2: 'to', fill: 'url(#gap)', className: 'gaps' }),
    dataMarks(points, figure),
    ahead.length > 0
      ? [
          Plot.areaY(ahead, {
            x: 'time',
            y1: 'low',
            y2: 'high',
            fill: 'var(--ink)',
            fillOpacity: 0.12,
            clip: true,
            className: 'band',
          }),
          Plot.lineY(ahead, { x: 'time', y: 'value', stroke: 'var(--ink)', strokeWidth: 1.7 }),
          Plot.ruleX([ahead[0].from], { stroke: 'var(--muted)', strokeDasharray: '2 3' }),
        ]
      : null,
    annotations(figure),
    Plot.ruleX(all, Plot.pointerX({ x: 'time', strokeOpacity: 0.5 })),
    Plot.tip(all, Plot.pointerX({ ...tip, ...TIP })),
  ];
  return { marks, top };
}

function linesMarks(figure: Figure): { marks: Plot.Markish[]; top: number } {
  const lines = (figure.lines ?? []).map((line) => ({
    ...line,
    points: pointsOf({ ...figure, values: line.values }),
  }));
  const known = lines.flatMap(({ label, points }) =>
    points.filter(({ value }) => value !== null).map((point) => ({ ...point, label })),
  );
  const title = (point: Point & { label: string }) =>
    figure.isYear
      ? `${point.label}, around ${dayOfMonth.format(point.time)}\n${precise.format(point.value ?? 0)} ${figure.unit}`
      : `${point.label}\n${describe(point, figure)}`;
  const anyKnown = lines[0].points.map(
    (point, at) => lines.find(({ values }) => values[at] !== null)?.points[at] ?? point,
  );
  const marks = [
    Plot.rect(gapsOf(anyKnown), { x1: 'from', x2: 'to', fill: 'url(#gap)' }),
    lines.map(({ points, color }) =>
      Plot.lineY(points, { x: 'time', y: 'value', stroke: color, strokeWidth: 1.7 }),
    ),
    lines.map(({ points, color }) =>
      Plot.dot(loneOf(points), { x: 'time', y: 'value', r: 2.5, fill: color }),
    ),
    Plot.tip(known, Plot.pointer({ x: 'time', y: 'value', title, ...TIP })),
  ];
  return { marks, top: Math.max(...known.map(({ value }) => value ?? 0)) };
}

function plotOf(figure: Figure, width: number, height: number): Element {
  const { ticks, ...margins } = FRAMES[figure.size];
  const { marks, top } = figure.lines ? linesMarks(figure) : singleMarks(figure);
  return Plot.plot({
    width,
    height,
    ...margins,
    style: { fontFamily: 'inherit', fontSize: '11px', overflow: 'visible' },
    x: {
      type: 'utc',
      domain: [figure.since, figure.until + (figure.outlooks?.length ?? 0) * DAY],
      axis: null,
    },
    y: { type: figure.isRootScale ? 'sqrt' : 'linear', domain: [0, top || 1], nice: ticks, axis: null },
    marks: [ticks ? axes(figure, width, top > 0 ? ticks : 1) : null, marks],
  });
}

function draw(element: HTMLElement): void {
  const { clientWidth, clientHeight, dataset } = element;
  if (clientWidth < NARROWEST || dataset.width === String(clientWidth)) return;
  dataset.width = String(clientWidth);
  element.replaceChildren(plotOf(JSON.parse(dataset.figure ?? ''), clientWidth, clientHeight));
}

// Drawn again at each width, not scaled, so that labels keep their size on a phone.
const observer = new ResizeObserver((entries) => {
  for (const { target } of entries) draw(target as HTMLElement);
});
for (const element of document.querySelectorAll<HTMLElement>('[data-figure]')) {
  draw(element);
  observer.observe(element);
}
