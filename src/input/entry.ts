import type { ByteReader } from './byte-reader.js';
import type { Trust } from './frames.js';
import type { Gap } from './gap.js';

/** What an archive yields, in order of `offset`: a file, or a stretch that is lost. */
export type Entry = FileEntry | { offset: number; gap: Gap };

export interface FileEntry {
  /** Where it starts in the archive. */
  offset: number;
  name: string;
  /** They can be read, or not, until the next entry is asked for. */
  bytes: ByteReader;
  /** It was found after damage, and may start anywhere in a file. */
  resumed?: boolean;
  /** Set if the archive keeps a checksum of it. */
  trust?: Trust;
}
