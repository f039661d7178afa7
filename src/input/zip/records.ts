// Recognising the records that a zip is made of: entries, each a header, data and perhaps a descriptor, and then a
// directory that lists them again.

export const SIGNATURE = {
  header: 0x04034b50,
  descriptor: 0x08074b50,
  directory: 0x02014b50,
  end64: 0x06064b50,
  end: 0x06054b50,
};

export const HEADER_SIZE = 30;
export const FIELD = {
  version: 4,
  flags: 6,
  method: 8,
  crc: 14,
  size: 18,
  nameLength: 26,
  extraLength: 28,
};

/** What an entry's header, or the directory, says of it. */
export interface Facts {
  name: string;
  isEncrypted: boolean;
  method: number;
  /** Of its data as stored. A header may leave this and the CRC to a descriptor after the data. */
  size?: number;
  crc?: number;
  /** What the directory claims that it unpacks to. */
  plainSize?: number;
}

/** Undefined past either end. */
export function wordAt(bytes: Buffer, at: number): number | undefined {
  return at >= 0 && at + 4 <= bytes.length ? bytes.readUInt32LE(at) : undefined;
}

/** The first place at which `isWanted` accepts what starts like a signature, or -1. */
export function findRecord(bytes: Buffer, isWanted: (at: number) => boolean): number {
  let at = bytes.indexOf('PK');
  while (at >= 0 && !isWanted(at)) at = bytes.indexOf('PK', at + 1);
  return at;
}

export function startsDirectory(bytes: Buffer): boolean {
  const word = wordAt(bytes, 0);
  return word === SIGNATURE.directory || word === SIGNATURE.end64 || word === SIGNATURE.end;
}

/** Whether a descriptor that has ended at `at` is followed by what should follow one. */
export function startsRecord(bytes: Buffer, at: number): boolean {
  return wordAt(bytes, at) === SIGNATURE.header || wordAt(bytes, at) === SIGNATURE.directory;
}

const LATEST_VERSION = 63;
const LAST_METHOD = 99;
const LONGEST_NAME = 4096;

function hasHeaderFields(bytes: Buffer, at: number): boolean {
  if (at + HEADER_SIZE > bytes.length) return false;
  const nameLength = bytes.readUInt16LE(at + FIELD.nameLength);
  return (
    bytes[at + FIELD.version] <= LATEST_VERSION &&
    bytes.readUInt16LE(at + FIELD.method) <= LAST_METHOD &&
    nameLength > 0 &&
    nameLength <= LONGEST_NAME
  );
}

/** Four bytes of signature occur by chance in every few gigabytes, so a search looks at the fields too. */
export function isHeader(bytes: Buffer, at: number): boolean {
  return wordAt(bytes, at) === SIGNATURE.header && hasHeaderFields(bytes, at);
}

/** A header with one byte of its signature damaged. */
export function isMissigned(head: Buffer): boolean {
  const right = [0, 1, 2, 3].filter((at) => head[at] === ((SIGNATURE.header >>> (8 * at)) & 0xff));
  return right.length === 3 && hasHeaderFields(head, 0);
}

/** The first part of a split zip starts with a descriptor's signature, and an empty zip with its end. */
export function startsZip(head: Buffer): boolean {
  const word = wordAt(head, 0);
  return word === SIGNATURE.header || word === SIGNATURE.descriptor || word === SIGNATURE.end;
}
