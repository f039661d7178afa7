import { closeSync, openSync, readSync } from 'node:fs';

/** A file's first bytes. Null if it cannot be read, which is for whoever reads the rest to report. */
export function readHead(path: string, length: number): Buffer | null {
  let file: number | undefined;
  try {
    const head = Buffer.alloc(length);
    file = openSync(path, 'r');
    return head.subarray(0, readSync(file, head));
  } catch {
    return null;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
