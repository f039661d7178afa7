// The pages of Twitter's counts endpoints: one a line as twarc2 writes them, or a single one, however indented.
import { OldnewsError } from '../../errors.js';
import { parseIsoTime } from '../../time.js';
import { LINE_END } from '../text.js';
import type { CountRow } from './file.js';

interface Page {
  data?: unknown;
  meta?: { total_tweet_count?: number };
  __twarc?: { url?: string };
}

export function parseCounts(text: string, path: string): CountRow[] {
  const whole = parseJson(text);
  if (whole !== undefined) return [whole].flat().flatMap((page) => rowsOf(page, path));
  return text.split(LINE_END).flatMap((line, at) => {
    if (line.trim() === '') return [];
    const page = parseJson(line);
    if (page !== undefined) return rowsOf(page, `${path}: line ${at + 1}`);
    throw new OldnewsError(
      `${path}: line ${at + 1}: this is not whole JSON. Check whether the file was cut.`,
    );
  });
}

function parseJson(text: string): Page | Page[] | null | undefined {
  try {
    return JSON.parse(text.trim());
  } catch {
    return undefined;
  }
}

function rowsOf(json: unknown, place: string): CountRow[] {
  const page = (json ?? {}) as Page;
  if (page.data === undefined && page.meta?.total_tweet_count === 0) return [];
  const name = new URLSearchParams(String(page.__twarc?.url).split('?')[1]).get('query') ?? undefined;
  return (Array.isArray(page.data) ? page.data : [undefined]).map((item) => {
    const [time, end, uses] = [parseIsoTime(item?.start), parseIsoTime(item?.end), item?.tweet_count];
    if (time <= end && Number.isInteger(uses) && uses >= 0) return { time, end, uses, name };
    throw new OldnewsError(
      `${place}: this is not the output of "twarc2 counts", whose "data" lists start, end and tweet_count. ` +
        'For tweets, use "oldnews ingest" and leave --counts out.',
    );
  });
}
