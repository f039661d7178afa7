// The entries of a tar, going on after damage.
import { ByteReader } from './byte-reader.js';
import type { Entry } from './entry.js';
import { Gap } from './gap.js';
import { BLOCK, findHeader, isTarHeader, padded, plainHeader, readHeader } from './tar-header.js';

const SEARCH_STEP = 256 << 10;
const ZEROS = Buffer.alloc(BLOCK);

/** pixz puts a list of the members after the archive's end, and starts it with this. */
const PIXZ_INDEX = Buffer.from('a64c322ed614aedb', 'hex');

export async function* tarEntries(bytes: ByteReader): AsyncGenerator<Entry> {
  let last: string | undefined;
  let closed = false;
  for (;;) {
    const offset = bytes.position;
    const block = await bytes.peek(BLOCK);
    // Zeros close an archive, but `cat` may have put another after it.
    if (block[0] === 0 && block.equals(ZEROS.subarray(0, block.length))) {
      bytes.consume(block.length);
      closed = true;
      continue;
    }

    if (closed && block.subarray(0, PIXZ_INDEX.length).equals(PIXZ_INDEX)) {
      await new ByteReader(untilHeader(bytes)).skip(Infinity);
      continue;
    }

    const isHeader = isTarHeader(block);
    const plain = isHeader ? plainHeader(block) : undefined;
    if (plain) bytes.consume(BLOCK);
    const header = isHeader ? (plain ?? (await readHeader(bytes))) : undefined;
    if (header) {
      const end = bytes.position + padded(header.size);
      closed = false;
      last = header.name;
      if (header.size > 0) yield { offset, name: header.name, bytes: bytes.part(header.size) };
      if (await bytes.skip(end - bytes.position)) continue;
    }

    const after = last === undefined ? 'at the start' : `after ${last}`;
    if ((await bytes.peek(BLOCK)).length === BLOCK) {
      yield { offset, gap: new Gap(`the tar header ${after} is damaged`) };
      // After zeros, the damaged header is among them and this is its data.
      if (bytes.position === offset && !closed) await skipDamagedHeader(bytes);
    } else {
      const gap = bytes.takeGap();
      if (!gap) {
        const cut = new Gap(`the tar archive is cut short ${header ? `in ${last}` : after}`);
        if (!closed || block.length > 0) yield { offset, gap: cut };
        return;
      }
      yield { offset, gap };
    }

    // The one report stands for the archive's end too, if that went with the rest.
    closed = true;
    const rest = new ByteReader(untilHeader(bytes));
    yield { offset: bytes.position, name: `(unnamed data ${after})`, bytes: rest, resumed: true };
    await rest.skip(Infinity);
  }
}

/** Lost or added bytes may have put the next header less than a block away. */
async function skipDamagedHeader(bytes: ByteReader): Promise<void> {
  const next = findHeader(await bytes.peek(2 * BLOCK), BLOCK);
  bytes.consume(next > 0 ? next : BLOCK);
}

/** The bytes up to the next header or gap. */
async function* untilHeader(bytes: ByteReader): AsyncGenerator<Uint8Array> {
  for (;;) {
    const ahead = await bytes.peek(SEARCH_STEP + BLOCK);
    const header = findHeader(ahead, padded(bytes.position) - bytes.position);
    const isLast = header >= 0 || ahead.length < SEARCH_STEP + BLOCK;
    const length = header >= 0 ? header : isLast ? ahead.length : SEARCH_STEP;
    bytes.consume(length);
    yield ahead.subarray(0, length);
    if (isLast) return;
  }
}
