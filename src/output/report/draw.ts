// Runs in the browser. The report carries this file whole, after Plot, so it can import nothing but types.
import type * as PlotLibrary from '@observablehq/plot';
import type { Figure } from './figures.js';

declare const Plot: typeof PlotLibrary;

interface Point {
  from: Date;
  to: Date;
  time: Date;
  value: number | null;
  uses?: number;
}

const DAY = 86_400_000;
const FIT_POINTS = 24;
const NARROWEST = 80;
const FRAMES = {
  spark: { ticks: undefined, margin: 1, marginTop: 4 },
  small: { ticks: 3, marginLeft: 38, marginRight: 8, marginTop: 10, marginBottom: 32 },
  wide: { ticks: 4, marginLeft: 38, marginRight: 8, marginTop: 20, marginBottom: 32 },
};
const precise = new Intl.NumberFormat('en', { maximumSignificantDigits: 4 });
const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
const whole = new Intl.NumberFormat('en');
const dayOfMonth = new Intl.DateTimeFormat('en', { month: 'short', day: 'numeric', timeZone: 'UTC' });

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

function describe({ from, to, value, uses }: Point, { width, unit }: Figure): string {
  const [first, last] = [from, new Date(+to - 1)].map((time) => time.toISOString());
  const days = [...new Set([first, last].map((time) => time.slice(0, 10)))].join(' to ');
  const when =
    width < DAY ? `${first.slice(0, 10)} ${first.slice(11, 16)}–${to.toISOString().slice(11, 16)} UTC` : days;
  if (value === null) return `${when}\nnothing collected`;
  if (uses === undefined) return `${when}\n${whole.format(value)} ${unit}`;
  return `${when}\n${precise.format(value)} ${unit}\n${whole.format(uses)} ${uses === 1 ? 'use' : 'uses'}`;
}

function annotations({ since, until, fit, peakTime }: Figure): PlotLibrary.Markish[] {
  const marks: PlotLibrary.Markish[] = [];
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
        dy: -14,
      }),
    );
  }
  return marks;
}

function dataMarks(points: Point[], { size, uses }: Figure): PlotLibrary.Markish[] {
  const span = { x1: 'from', x2: 'to' };
  const known = points.filter(({ value }) => value !== null);
  if (size === 'small') {
    const bars = { ...span, insetLeft: 0.5, insetRight: 0.5 };
    // The caps show a zero, which would otherwise look like a gap.
    return [
      Plot.rectY(known, { ...bars, y1: 0, y2: 'value', fillOpacity: 0.3 }),
      Plot.ruleY(known, { ...bars, y: 'value', strokeWidth: 2 }),
    ];
  }
  const place = { x: 'time', y: 'value' };
  // A line needs two neighbours, so a bin between gaps is a dot.
  const lone = points.filter((_, at) =>
    [at - 1, at + 1].every((next) => (points[next]?.value ?? null) === null),
  );
  const dots = Plot.dot(lone, { ...place, r: 2.5, fill: 'currentColor' });
  if (!uses) return [Plot.areaY(points, { ...place, curve: 'step', fillOpacity: 0.5 }), dots];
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

function axes({ since, until }: Figure, width: number, ticks: number): PlotLibrary.Markish[] {
  const axis = { color: 'var(--muted)', tickSize: 0, label: null };
  return [
    Plot.gridY({ ticks, stroke: 'var(--rule)', strokeOpacity: 1 }),
    Plot.axisY({
      ...axis,
      ticks,
      tickPadding: 6,
      tickFormat: (value) => compact.format(value).replace('K', 'k'),
    }),
    Plot.axisX({
      ...axis,
      ticks: Math.max(Math.floor(width / 150), 4),
      tickPadding: 8,
      tickFormat: until - since < 6 * DAY ? clockTick : undefined,
    }),
  ];
}

function plotOf(figure: Figure, width: number, height: number): Element {
  const points = pointsOf(figure);
  const { ticks, ...margins } = FRAMES[figure.size];
  const top = Math.max(...points.map(({ value }) => value ?? 0));
  const tip = {
    x: 'time',
    y: ({ value }: Point) => value ?? 0,
    title: (point: Point) => describe(point, figure),
  };
  return Plot.plot({
    width,
    height,
    ...margins,
    style: { fontFamily: 'inherit', fontSize: '11px', overflow: 'visible' },
    x: { type: 'utc', domain: [figure.since, figure.until], axis: null },
    y: { domain: [0, top || 1], nice: ticks, axis: null },
    marks: [
      Plot.rect(gapsOf(points), { x1: 'from', x2: 'to', fill: 'url(#gap)', className: 'gaps' }),
      ticks ? axes(figure, width, top > 0 ? ticks : 1) : null,
      dataMarks(points, figure),
      annotations(figure),
      Plot.ruleX(points, Plot.pointerX({ x: 'time', strokeOpacity: 0.5 })),
      Plot.tip(points, Plot.pointerX({ ...tip, fontSize: 12, lineHeight: 1.3 })),
    ],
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
