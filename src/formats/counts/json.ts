// Counts that are not CSV: the pages of Twitter's counts endpoints, what `twarc2 counts --text` prints, and lists
// of flat JSON records, such as Storywrangler's and Wikipedia's.
import { OldnewsError } from '../../errors.js';
import { parseIsoTime } from '../../time.js';
import { LINE_END } from '../text.js';
import type { CountRow, CountRows } from './periods.js';
import { rowsOfTable, type TableOptions } from './table.js';

interface Page {
  data?: unknown;
  /** Where Wikipedia's page views have their records. */
  items?: unknown;
  meta?: { total_tweet_count?: number };
  __twarc?: { url?: string };
}

const FOR_TWEETS = 'For tweets, use "oldnews ingest" and leave --counts out.';
const TEXT_LINE = /^"?(\d{4}-\S+) - (\d{4}-\S+): (\d+(?:,\d{3})*)"?$/;

/** One value, however indented, or one a line. */
export function parseJsonCounts(text: string, path: string, options: TableOptions): CountRows {
  const whole = parseJson(text);
  const values =
    whole === undefined
      ? linesOf(text).map(({ line, content }) => ({
          line,
          value: wholeLine(content, `${path}: line ${line}`),
        }))
      : [whole?.items ?? whole].flat().map((value, at) => ({ line: at + 1, value: (value ?? {}) as Page }));
  const unit = whole === undefined ? 'line' : 'record';
  if (values.every(({ value }) => value.data !== undefined || value.meta !== undefined)) {
    const rows = values.flatMap(({ line, value }) => rowsOfPage(value, `${path}: ${unit} ${line}`));
    return { rows, measure: 'count', isNamed: false };
  }
  const names = [...new Set(values.flatMap(({ value }) => Object.keys(value)))];
  if (names.includes('text') || names.includes('full_text'))
    throw new OldnewsError(`${path}: it holds tweets, not counts. ${FOR_TWEETS}`);
  const rows = values.map(({ line, value }) => ({
    line,
    cells: names.map((name) => String((value as Record<string, unknown>)[name] ?? '')),
  }));
  return rowsOfTable({ delimiter: ',', header: { line: 1, cells: names }, rows, unit }, path, options);
}

/** Undefined unless the text begins with a line such as `START - END: 1,234`. */
export function parseTwarcText(text: string, path: string): CountRows | undefined {
  if (!TEXT_LINE.test(text.trimStart().split(LINE_END, 1)[0].trim())) return undefined;
  const lines = linesOf(text).filter(({ content }) => !/^"?Total Tweets:/.test(content));
  const rows = lines.map(({ line, content }) => {
    const [, start = '', end = '', count = ''] = TEXT_LINE.exec(content) ?? [];
    const row = {
      time: parseIsoTime(start),
      end: parseIsoTime(end),
      uses: Number(count.replaceAll(',', '')),
    };
    if (row.time <= row.end) return row;
    throw new OldnewsError(
      `${path}: line ${line}: this is not "START - END: COUNT", as the lines before it are. Check whether the file was cut.`,
    );
  });
  return { rows, measure: 'count', isNamed: false };
}

function linesOf(text: string): { line: number; content: string }[] {
  const lines = text.split(LINE_END).map((content, at) => ({ line: at + 1, content: content.trim() }));
  return lines.filter(({ content }) => content !== '');
}

function wholeLine(text: string, place: string): Page {
  const value = parseJson(text);
  if (value !== undefined) return value ?? {};
  throw new OldnewsError(`${place}: this is not whole JSON. Check whether the file was cut.`);
}

function parseJson(text: string): Page | null | undefined {
  try {
    return JSON.parse(text.trim());
  } catch {
    return undefined;
  }
}

function rowsOfPage(page: Page, place: string): CountRow[] {
  if (page.data === undefined && page.meta?.total_tweet_count === 0) return [];
  const name = new URLSearchParams(String(page.__twarc?.url).split('?')[1]).get('query') ?? undefined;
  return (Array.isArray(page.data) ? page.data : [undefined]).map((item) => {
    const [time, end, uses] = [parseIsoTime(item?.start), parseIsoTime(item?.end), item?.tweet_count];
    if (time <= end && Number.isInteger(uses) && uses >= 0) return { time, end, uses, name };
    throw new OldnewsError(
      `${place}: this is not the output of "twarc2 counts", whose "data" lists start, end and tweet_count. ${FOR_TWEETS}`,
    );
  });
}
