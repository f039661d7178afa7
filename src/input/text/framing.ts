// How a member lays out its JSON records, and its text as pieces of whole ones.
import { unlessDue } from '../../workers/unless-due.js';
import { ByteReader } from '../byte-reader.js';
import type { Chunk } from '../gap.js';
import type { Member } from '../walk.js';
import { Cutter, type Piece, readPiece } from './cutter.js';
import { unwrap } from './unwrap.js';
import { fromUtf16, utf16Of } from './utf16.js';

/** `records` is NDJSON, or pretty-printed or concatenated objects. */
export type Layout = 'records' | 'array' | 'keyed';

export interface Framing {
  layout: Layout;
  /** For JavaScript such as `window.YTD.tweets.part0 = [`, what the JSON is assigned to. */
  variable?: string;
}

export interface Framed extends Framing {
  pieces: AsyncGenerator<Piece>;
}

const HEAD = 64 << 10;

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
  // The first line may be a fragment or a log message.
  return /^\s*\{\s*(\}|"[^"]*\D"|"\d*"\s*:\s*[^\s{n])|\n\{\s*"\D/.test(head) ? 'records' : undefined;
}

/** Undefined, with nothing consumed, if the member is not JSON records. */
export async function frame(
  member: Member,
  { latency, expected }: { latency?: number; expected: boolean },
): Promise<Framed | undefined> {
  const encoding = member.resumed ? undefined : utf16Of(await member.bytes.peek(4));
  const bytes = encoding ? new ByteReader(fromUtf16(member.bytes, encoding)) : member.bytes;
  const head = await bytes.peek(HEAD, (text) => framingOf(text) !== undefined);
  const isText = head.length === HEAD && !head.includes(0);
  // Blank or damaged lines, or a long one, may fill the head of a file that should be JSON.
  const assumed = member.resumed || (expected && (isText || /^\s*(\{|$)/.test(head.toString('latin1'))));
  const found = member.resumed ? undefined : framingOf(head);
  if (!found && !assumed) return undefined;

  const { layout = 'records', variable, start = 0 } = found ?? {};
  bytes.consume(start);
  return { layout, variable, pieces: piecesOf({ ...member, bytes }, layout, latency) };
}

async function* piecesOf(member: Member, layout: Layout, latency?: number): AsyncGenerator<Piece> {
  while (layout === 'records' && !member.resumed && !(await member.doubt())) {
    const piece = await readPiece(member.bytes);
    if (!piece) break;
    yield piece;
  }
  const chunks = unlessDoubted(member);
  const records = layout === 'records' ? chunks : unwrap(chunks, layout === 'keyed');
  yield* cut(records, new Cutter(member.resumed), latency);
}

async function* unlessDoubted({ bytes, doubt }: Member): AsyncGenerator<Chunk> {
  for await (const chunk of bytes) {
    const gap = await doubt();
    yield gap ?? chunk;
    if (gap) return;
  }
}

async function* cut(chunks: AsyncGenerator<Chunk>, cutter: Cutter, latency?: number): AsyncGenerator<Piece> {
  let due = Infinity;
  for (let next = chunks.next(); ; ) {
    const result = await unlessDue(next, due);
    if (result?.done) break;
    if (result) {
      yield* cutter.add(result.value);
      next = chunks.next();
      // It is awaited in its turn, if that comes.
      next.catch(() => {});
      if (latency !== undefined) due = Math.min(due, performance.now() + latency);
    }
    if (!result || performance.now() >= due) {
      due = Infinity;
      yield* cutter.flush();
    }
  }
  yield* cutter.end();
}
