// Charts and sparklines for a terminal, drawn in block characters. Plain arrays go in and a string comes out.
import type { Outlook } from '../analysis/trend/forecast.js';
import { formatPeriod, type Period } from '../time.js';
import { formatAmount } from '../words.js';
import { displayable } from './formats/table-text.js';

/** A value a period, with null or NaN where nothing was collected. */
export type Values = ArrayLike<number | null>;

export interface Chart {
  period: Period;
  /** The start of every period from the first to the last, gaps included. */
  times: ArrayLike<number>;
  /** A forecast's `outlooks` take the times after its `values`. */
  lines: { label: string; values: Values; outlooks?: Outlook[] }[];
  /** What the values are, such as `per million tweets`. */
  unit: string;
}

export interface Screen {
  width: number;
  color: boolean;
}

const EIGHTHS = ' ▁▂▃▄▅▆▇█';
const GAP = '·';
const FORECAST = { expected: '━', band: '░' };
const LABEL_WIDTH = 6;
const WIDEST_BAR = 6;
const NARROWEST_PLOT = 10;

/** The terminal's own palette, which suits its background. */
const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, cyan: 36 };
export type Style = keyof typeof STYLES;
const LINE_STYLES: Style[] = ['cyan', 'magenta', 'green', 'yellow', 'blue', 'red'];

export function paint({ color }: Screen, style: Style, text: string): string {
  return color && text ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}

/** One line from zero to the highest value, at most `width` wide. */
export function sparkline(values: Values, width: number): string {
  const columns = squeeze(values, width);
  const top = highest(columns) || 1;
  return columns
    .map((value) => (Number.isNaN(value) ? GAP : EIGHTHS[1 + Math.round((7 * value) / top)]))
    .join('');
}

/** A panel a line, each on its own scale so that a small tag is not flattened by a large one. */
export function drawChart({ period, times, lines, unit }: Chart, screen: Screen): string {
  if (times.length === 0) return '';
  const room = Math.max(screen.width - LABEL_WIDTH - 3, NARROWEST_PLOT);
  const bar = Math.min(Math.max(Math.floor(room / times.length), 1), WIDEST_BAR);
  const width = Math.min(times.length * bar, room);
  const height = [12, 8, 6][lines.length - 1] ?? 4;
  const labelAt = (column: number) =>
    formatPeriod(period, times[Math.floor((column * times.length) / width)]);
  const notes = new Set<string>();
  if (times.length >= 1.5 * width)
    notes.add(`a column averages about ${Math.round(times.length / width)} ${period}s`);

  const panels = lines.map(({ label, values, outlooks = [] }, at) => {
    const columnsOf = (before: Values, after: number[]) =>
      squeeze([...Array.from(before), ...after], room).flatMap((value) => Array<number>(bar).fill(value));
    const columns = columnsOf(
      values,
      outlooks.map(() => Number.NaN),
    );
    const [expected, low, high] = (['expected', 'low', 'high'] as const).map((name) =>
      columnsOf(
        Array(values.length).fill(null),
        outlooks.map((outlook) => outlook[name]),
      ),
    );
    const ahead = expected.map((value, column) =>
      value >= 0 ? { expected: value, low: low[column], high: high[column] } : undefined,
    );
    if (columns.some((value, column) => Number.isNaN(value) && !ahead[column]))
      notes.add(`${GAP} nothing collected`);
    if (outlooks.length > 0)
      notes.add(`${FORECAST.expected} expected  ${FORECAST.band} likely, four times in five`);
    const title = `${paint(screen, 'bold', displayable(label))}  ${paint(screen, 'dim', `${unit}, by ${period}`)}`;
    return [title, ...panel(columns, ahead, height, LINE_STYLES[at % LINE_STYLES.length], screen)].join('\n');
  });
  const footer = [...timeAxis(width, bar, labelAt), ...notes].map(
    (row) => ' '.repeat(LABEL_WIDTH + 1) + paint(screen, 'dim', row),
  );
  return `${[panels.join('\n\n'), ...footer].join('\n')}\n`;
}

/** Averages neighbours until the values fit. A column is a gap only when all of it is. */
function squeeze(values: Values, width: number): number[] {
  const length = Math.min(values.length, width);
  const sums = new Float64Array(length);
  const known = new Float64Array(length);
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (value === null || Number.isNaN(value)) continue;
    const column = Math.floor((at * length) / values.length);
    sums[column] += value;
    known[column]++;
  }
  return Array.from(sums, (sum, column) => sum / known[column]);
}

function highest(columns: number[]): number {
  return Math.max(0, ...columns.filter((value) => !Number.isNaN(value)));
}

function panel(
  columns: number[],
  ahead: (Outlook | undefined)[],
  height: number,
  style: Style,
  screen: Screen,
): string[] {
  // A wide band may run off the top, or it would flatten the past.
  const likely = highest([...columns, ...ahead.map((outlook) => outlook?.expected ?? 0)]);
  const top = Math.max(likely, Math.min(highest(ahead.map((outlook) => outlook?.high ?? 0)), 2 * likely));
  const rowOf = (value: number) => Math.min(Math.floor((height * value) / top) || 0, height - 1);
  // Anything above zero shows, however small.
  const eighths = columns.map((value) => value && Math.max(1, Math.round((8 * height * value) / top)));
  const labels = new Map([
    [height - 1, top],
    [height / 2 - 1, top / 2],
  ]);
  return Array.from({ length: height }, (_, fromTop) => {
    const row = height - 1 - fromTop;
    const label = top > 0 ? labels.get(row) : row === 0 ? 0 : undefined;
    const axis = label === undefined ? '│' : `${formatAmount(label)} ┤`;
    const cells = eighths.map((level, column) => {
      const outlook = ahead[column];
      if (!outlook) return Number.isNaN(level) ? GAP : EIGHTHS[Math.min(Math.max(level - 8 * row, 0), 8)];
      if (row === rowOf(outlook.expected)) return FORECAST.expected;
      return row >= rowOf(outlook.low) && row <= rowOf(outlook.high) ? FORECAST.band : ' ';
    });
    const drawn = cells
      .join('')
      .trimEnd()
      .replace(/·+|[▁-█░]+/g, (run) => paint(screen, run[0] === GAP ? 'dim' : style, run));
    return paint(screen, 'dim', axis.padStart(LABEL_WIDTH + 2)) + drawn;
  });
}

/** The rule and its labels, each of which starts under its tick. */
function timeAxis(width: number, bar: number, labelAt: (column: number) => string): string[] {
  const labelWidth = labelAt(0).length;
  const step = Math.ceil((labelWidth + 4) / bar) * bar;
  let rule = '└';
  let labels = ' ';
  for (let column = 0; column === 0 || column + labelWidth <= width; column += step) {
    rule = `${rule.padEnd(column + 1, '─')}┬`;
    labels = labels.padEnd(column + 1) + labelAt(column);
  }
  return [rule.padEnd(width + 1, '─'), labels];
}
