// Recognising what mongodump writes, without loading its reader.

export const ARCHIVE_MAGIC = Buffer.from([0x6d, 0xe2, 0x99, 0x81]);

/** MongoDB's own limit of 16 MiB, with the room that it keeps for its own use. */
export const LARGEST_DOCUMENT = (16 << 20) + (16 << 10);
export const LEAST_DOCUMENT = 5;

/** A `.bson` file has no magic number, but starts with a size under 32 MiB, a type, and a name that ends in a zero. */
export function startsBson(head: Buffer): boolean {
  if (head.length < 8) return false;
  const size = head.readInt32LE();
  const hasName = /^[!-~][ -~]{0,63}\0/.test(head.toString('latin1', 5, 72));
  const fits = size > LEAST_DOCUMENT && size < 32 << 20 && (head[size - 1] ?? 0) === 0;
  return head.subarray(0, 4).equals(ARCHIVE_MAGIC) || (fits && head[4] >= 0x01 && head[4] <= 0x13 && hasName);
}
