// How a member lays out its JSON records, and its text as pieces of whole ones.
import { JSON_BOUNDARIES } from './boundary.js';
import { cutPieces, type Piece, type Uncut, uncutOf, unlessDoubted } from './cutter.js';
import { asUtf8 } from './encodings.js';
import { unquote, unwrap } from './unwrap.js';

/** `records` is NDJSON, or pretty-printed or concatenated objects. `strings` is records that were encoded twice. */
export type Layout = 'records' | 'array' | 'keyed' | 'strings';

export interface Framing {
  layout: Layout;
  /** For JavaScript such as `window.YTD.tweets.part0 = [`, what the JSON is assigned to. */
  variable?: string;
}

export interface Framed extends Framing {
  pieces: AsyncGenerator<Piece>;
}

export const HEAD = 64 << 10;

const BOM = /^\xef\xbb\xbf/;
const ASSIGNMENT = /^\s*(?:(?:var|let|const)\s+)?([\w$.]+)\s*=(?=\s*[[{])/;

/** Undefined if the text is not JSON records, or too little of it has come to say. */
export function framingOf(bytes: Uint8Array): (Framing & { start: number }) | undefined {
  const head = Buffer.from(bytes.subarray(0, HEAD)).toString('latin1');
  const bom = BOM.test(head) ? 3 : 0;
  const assignment = ASSIGNMENT.exec(head.slice(bom));
  const start = bom + (assignment?.[0].length ?? 0);
  const layout = layoutOf(head.slice(start));
  return layout && { layout, variable: assignment?.[1], start };
}

function layoutOf(head: string): Layout | undefined {
  if (/^\s*\[\s*([{\]]|null)/.test(head)) return 'array';
  if (/^\s*\{\s*"\d+"\s*:\s*(\{|null)/.test(head)) return 'keyed';
  if (/^\s*(\[\s*)?"\{(\\[nr]| )*\\"/.test(head)) return 'strings';
  if (/^\s*\{\s*(\}|"\d*[^"\d]|"\d*"\s*:\s*[^\s{n])/.test(head)) return 'records';
  // The first line may be a fragment or a log message. In a CSV's cell, the quote would be doubled.
  return /\n\{\s*"[^"\d][^"\n]*"\s*:/.test(head) ? 'records' : undefined;
}

/** The member's text as UTF-8. One that was found after damage has no start to tell its encoding by. */
export async function textOf({ bytes, resumed, doubt }: Uncut): Promise<Uncut> {
  return { bytes: resumed ? bytes : await asUtf8(bytes), resumed, doubt };
}

/** Blank or damaged lines, or a long one, may fill the head of a file that should be JSON. */
export function mayBeJson(head: Buffer): boolean {
  return (head.length >= HEAD && !head.includes(0)) || /^\s*(\{|$)/.test(head.toString('latin1'));
}

export function framed(text: Uncut, found?: Framing & { start: number }, latency?: number): Framed {
  const { layout = 'records', variable, start = 0 } = found ?? {};
  text.bytes.consume(start);
  const chunks = unlessDoubted(text);
  const records =
    layout === 'records'
      ? text
      : uncutOf(layout === 'strings' ? unquote(chunks) : unwrap(chunks, layout === 'keyed'));
  return { layout, variable, pieces: cutPieces(records, JSON_BOUNDARIES, latency) };
}
