// A name never decides what a file is. It only tells a file that is damaged from one that is none of our business.

interface Named {
  input: string;
  name?: string;
  isDecompressed?: boolean;
}

const COMPRESSIONS = 'gz|bz2|zst|xz|zip|lz4|lzo|7z|br|snappy';
const WRAPPED = /\.(tar|tgz|tbz2?|bz2|gz|zip|zst|xz)$/i;
const JSON_NAME = new RegExp(`\\.(nd)?jsonl?(\\.(${COMPRESSIONS}))?$`, 'i');

/** Whether the name says archive or compression, and none has been peeled off. */
export function promisesWrapping({ input, name, isDecompressed }: Named): boolean {
  return !isDecompressed && WRAPPED.test(name ?? input);
}

export function promisesJson({ input, name }: Named): boolean {
  return (name ?? input) === '-' || JSON_NAME.test(name ?? input);
}
