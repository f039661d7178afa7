// Files by name. On Linux a name is bytes, and one from an old archive or a Windows share is often not UTF-8. Such
// a name is kept in a string as Python does it: each byte above ASCII becomes a lone surrogate, which no text holds.
import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync, realpathSync } from 'node:fs';

const SURROGATE_ZERO = 0xdc00;
const RAW_BYTE = /([\udc80-\udcff])/u;

export function nameOf(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return String.fromCharCode(...Array.from(bytes, (byte) => (byte < 0x80 ? byte : SURROGATE_ZERO + byte)));
}

/** What to give to `node:fs` for a name. */
export function pathOf(name: string): string | Buffer {
  if (process.platform === 'win32' || !RAW_BYTE.test(name)) return name;
  const parts = name.split(RAW_BYTE);
  return Buffer.concat(
    parts.map((part, at) => (at % 2 ? Buffer.of(part.charCodeAt(0) & 0xff) : Buffer.from(part))),
  );
}

export function realPathOf(name: string): string {
  return nameOf(realpathSync.native(pathOf(name), 'buffer'));
}

/** A file's first bytes. Null if it cannot be read, which is for whoever reads the rest to report. */
export function readHead(path: string, length: number): Buffer | null {
  let file: number | undefined;
  try {
    const head = Buffer.alloc(length);
    file = openSync(pathOf(path), 'r');
    return head.subarray(0, readSync(file, head));
  } catch {
    return null;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
