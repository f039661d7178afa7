import type { InputOptions } from '../input/options.js';
import type { StoredFile } from './files.js';

/** Gives a function to call with each of the files once it has been read. */
export function progressThrough(
  files: StoredFile[],
  onProgress: InputOptions['onProgress'],
): (file: StoredFile) => void {
  const totalBytes = files.reduce((sum, file) => sum + file.bytes, 0);
  let bytes = 0;
  let tweets = 0;
  return (file) => {
    bytes += file.bytes;
    tweets += file.rows;
    onProgress?.({ bytes, totalBytes, tweets });
  };
}
