import { Gap } from '../../dist/input/gap.js';
import { gzipChunks } from '../../dist/input/gzip.js';

/** Undefined if the kernel declines the file. */
export function quickGunzip(packed) {
  const chunks = [];
  for (const chunk of gzipChunks(packed)) {
    if (chunk instanceof Gap) return undefined;
    chunks.push(Buffer.from(chunk));
  }
  return Buffer.concat(chunks);
}
