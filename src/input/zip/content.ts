// Opening a zip entry, by whichever account of it is right.
import { ByteReader, partOf } from '../byte-reader.js';
import type { FileEntry } from '../entry.js';
import { type Caution, decodeFrame, findCorruption, findFault, type Trust } from '../frames.js';
import { type Chunk, Gap } from '../gap.js';
import { wrappingOf } from '../sniff.js';
import { BLOCK } from '../tar-header.js';
import { EntryData, entryCodec, METHOD, refusalOf } from './data.js';
import { type Facts, wordAt } from './records.js';

/** Where the directory and the header differ one of them is damaged, and the data shows which. */
export async function choose(
  { region, position }: ByteReader,
  header: Facts,
  listed?: Facts,
): Promise<Facts> {
  if (!region || !listed) return header;
  const wordsAfter = async (size = 0) => {
    const bytes = await new ByteReader(partOf(region, position + size, 8)).peek(8);
    return [wordAt(bytes, 0), wordAt(bytes, 4)];
  };
  const hasSameEnd =
    header.size === undefined
      ? (await wordsAfter(listed.size)).includes(listed.crc)
      : header.size === listed.size && header.crc === listed.crc;
  const agree = hasSameEnd && header.method === listed.method && header.isEncrypted === listed.isEncrypted;
  if (agree || refusalOf(header)) return listed;
  if (header.method === METHOD.bzip2) return refusalOf(listed) ? header : listed;
  return (await findFault(new ByteReader(partOf(region, position)), entryCodec(header))) ? listed : header;
}

interface Content {
  entry: Pick<FileEntry, 'bytes' | 'trust'>;
  /** Steps over what has not been read. False if the data was seen to be damaged. */
  finish(): Promise<boolean>;
}

export async function open(
  bytes: ByteReader,
  facts: Facts,
  caution: Caution,
  outer: Trust,
): Promise<Content> {
  const { region, position: start } = bytes;
  const { size, method } = facts;
  const refusal = refusalOf(facts);
  const codec = entryCodec(facts);
  const trust: Trust = { outer };
  let isWhole = true;
  let isRead = false;
  const chunks = async function* (): AsyncGenerator<Chunk> {
    // bzip2 is left for the next layer, whose checksums lose only a block where this one would lose it all.
    const isRaw = refusal || method === METHOD.bzip2;
    if (refusal) yield refusal;
    for await (const chunk of isRaw
      ? new EntryData(bytes, size)
      : decodeFrame(bytes, codec, caution, trust)) {
      isWhole &&= !(chunk instanceof Gap);
      if (!refusal) yield chunk;
    }
    isRead = true;
  };
  let content = new ByteReader(chunks());

  // A stored archive can be read in any order. Its checksum is needed only for members that have none.
  if (region && size !== undefined && !refusal && method === METHOD.stored) {
    if (wrappingOf(await bytes.peek(Math.min(size, BLOCK)))) {
      let verdict: Promise<Gap | undefined> | undefined;
      trust.doubt = () => (verdict ??= findCorruption(new ByteReader(partOf(region, start)), codec));
      content = bytes.part(size);
    }
  }

  const finish = async () => {
    if (size === undefined) for await (const _ of content);
    else if (!isRead || !isWhole) await bytes.skip(start + size - bytes.position);
    return isWhole;
  };
  return { entry: { bytes: content, trust }, finish };
}
