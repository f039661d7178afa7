// Peels the archives and compression off one source, layer by layer, down to its members.
import type { Workers } from '../workers/pool.js';
import { ByteReader, regionOf } from './byte-reader.js';
import type { DecoderName } from './bzip2/blocks.js';
import { decodeBzip2 } from './bzip2/parallel.js';
import type { Entry } from './entry.js';
import { type Caution, decodeFrames, type Trust } from './frames.js';
import { type Chunk, Gap } from './gap.js';
import { gzip } from './gzip.js';
import { MAX_NESTING } from './limits.js';
import { mayDescribeDump, promisesWrapping } from './names.js';
import { ownCopy } from './own-copy.js';
import { isDocument, sniff, sniffDamaged, type Wrapping } from './sniff.js';
import type { Source } from './sources.js';
import { tarEntries } from './tar.js';
import { BLOCK } from './tar-header.js';
import { xz } from './xz.js';
import { zstd } from './zstd.js';

export interface Place {
  /** The file as the caller named it, or `-`. */
  input: string;
  /** The path inside the archive, with `: ` between the levels of nested archives. */
  name?: string;
  /** Where the outermost member that holds this one starts. */
  offset: number;
}

/** A file that is neither archive nor compressed. Damage to an archive is a member that holds only a gap. */
export interface Member extends Place {
  /** They can be read, or not, until the next member is asked for. */
  bytes: ByteReader;
  /** It was found after damage, and may start anywhere in a file. */
  resumed?: boolean;
  isDecompressed?: boolean;
  /** Gives a gap if the bytes came through a failed checksum, and have none of their own. */
  doubt(): Promise<Gap | undefined>;
}

/** A small compressed file, left whole so that one thread can both decompress and parse it. */
export interface Packed extends Place {
  /** It may be a part of a larger buffer. */
  packed: Uint8Array;
  codec: 'bzip2' | 'gzip';
  /** The long way, for when it turns out to be large, damaged or an archive. */
  unpack(packed: Uint8Array): AsyncGenerator<Member | Packed>;
}

export interface WalkOptions extends Caution {
  workers: Workers;
  bzip2?: DecoderName;
  share?: Source['share'];
  /** Whether to yield small compressed files as they are. */
  keepPacked?: boolean;
  /** Entries of archives whose names it refuses are not opened. */
  only?: (name: string) => boolean;
}

interface Layer extends Omit<Member, 'doubt'> {
  depth: number;
  trust: Trust;
}

const CODECS = { gzip, zstd, xz };

/** Several times the largest minute of the archive. */
const MAX_PACKED = 8 << 20;

export async function* walk(layer: Layer, options: WalkOptions): AsyncGenerator<Member | Packed> {
  const { bytes, input, name, offset } = layer;
  const mayBeDamaged = layer.resumed || promisesWrapping(layer);
  const wrapping = (await sniff(bytes)) ?? (mayBeDamaged ? await sniffDamaged(bytes) : undefined);
  if (!wrapping || (wrapping === 'zip' && isDocument(await bytes.peek(BLOCK)))) {
    const doubt = async () => layer.trust.doubt?.();
    const { resumed, isDecompressed } = layer;
    if (isWanted(layer, options)) yield { input, name, offset, bytes, resumed, isDecompressed, doubt };
    return;
  }
  if (layer.depth === MAX_NESTING) {
    yield lost(
      layer,
      new Gap(`it is nested more than ${MAX_NESTING} deep`, 'Unpack it and read what it holds.'),
    );
    return;
  }

  const canPack = options.keepPacked && (wrapping === 'bzip2' || wrapping === 'gzip') && isWhole(options);
  const packed = canPack && !mayDescribeDump(layer) && (await smallFile(layer));
  if (packed) {
    const unpack = (whole: Uint8Array) =>
      peel({ ...layer, bytes: new ByteReader(regionOf(whole)) }, wrapping, options);
    yield { input, name, offset, packed, codec: wrapping, unpack };
  } else yield* peel(layer, wrapping, options);
}

/** A pipe is not waited for, but an entry of unknown size is. */
async function smallFile({ bytes, name }: Layer): Promise<Uint8Array | undefined> {
  if ((bytes.size ?? (name === undefined ? Infinity : 0)) > MAX_PACKED) return undefined;
  if (bytes.region) return bytes.region.read(bytes.position, bytes.region.size - bytes.position);
  const whole = await bytes.peek(MAX_PACKED + 1);
  const isCut = bytes.hasGapAhead || whole.length < (bytes.size ?? 0);
  return whole.length <= MAX_PACKED && !isCut ? ownCopy([whole]) : undefined;
}

async function* peel(
  layer: Layer,
  wrapping: Wrapping,
  options: WalkOptions,
): AsyncGenerator<Member | Packed> {
  // Bytes that pass a checksum of their own owe nothing to the layers around them.
  const trust: Trust = { outer: layer.trust };
  const inner = (chunks: AsyncIterable<Chunk>) =>
    decompressed({ ...layer, bytes: new ByteReader(chunks), depth: layer.depth + 1, trust }, options);
  switch (wrapping) {
    case 'tar':
      return yield* walkEntries(tarEntries(layer.bytes), layer, options);
    case 'zip': {
      const { zipEntries } = await import('./zip/entries.js');
      return yield* walkEntries(zipEntries(layer.bytes, options, layer.trust), layer, options);
    }
    case 'bzip2':
      return yield* inner(decodeBzip2(layer.bytes, options.workers, options.bzip2));
    case 'gzip':
    case 'zstd':
    case 'xz':
      return yield* inner(decodeFrames(layer.bytes, CODECS[wrapping], options, trust));
  }
}

/** If the start is lost, reports that and tries what follows. */
async function* decompressed(layer: Layer, options: WalkOptions): AsyncGenerator<Member | Packed> {
  const gap = (await layer.bytes.peek(1)).length === 0 ? layer.bytes.takeGap() : undefined;
  if (gap && !layer.resumed && isWanted(layer, options)) yield lost(layer, gap);
  yield* walk({ ...layer, resumed: gap !== undefined, isDecompressed: true }, options);
  await layer.bytes.close();
}

async function* walkEntries(entries: AsyncIterable<Entry>, archive: Layer, options: WalkOptions) {
  const isOutermost = archive.name === undefined;
  const { from = 0, until = Infinity } = options.share ?? {};
  const whole = { ...options, share: undefined };
  for await (const entry of entries) {
    if (isOutermost && entry.offset >= until) return;
    if (isOutermost && entry.offset < from) continue;
    const offset = isOutermost ? entry.offset : archive.offset;
    if ('gap' in entry) {
      yield lost({ ...archive, offset }, entry.gap);
      continue;
    }
    const name = isOutermost ? entry.name : `${archive.name}: ${entry.name}`;
    if (options.only?.(name) === false) continue;
    const { bytes, resumed, trust = archive.trust } = entry;
    yield* walk(
      { input: archive.input, name, offset, bytes, resumed, trust, depth: archive.depth + 1 },
      whole,
    );
  }
}

function isWhole({ share }: WalkOptions): boolean {
  return share === undefined || (share.from === 0 && share.until === Infinity);
}

function isWanted({ offset }: Place, { share }: WalkOptions): boolean {
  return share === undefined || (offset >= share.from && offset < share.until);
}

export function lost({ input, name, offset }: Place, gap: Gap): Member {
  const chunks = async function* () {
    yield gap;
  };
  return { input, name, offset, bytes: new ByteReader(chunks()), doubt: async () => undefined };
}
