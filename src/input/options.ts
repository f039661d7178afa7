import type { Readable } from 'node:stream';
import type { Damage } from '../errors.js';

export interface InputOptions {
  /** Worker threads. By default one a core. */
  jobs?: number;
  /** `portable` decodes with unbzip2-stream, as happens anyway where WebAssembly has no SIMD. */
  bzip2?: 'kernel' | 'portable';
  /** What `-` reads. By default the process's standard input. */
  stdin?: Readable;
  /** Stops reading. What has been read is still delivered. */
  signal?: AbortSignal;
  onDamage?: (damage: Damage) => void;
  onWarning?: (message: string) => void;
  onProgress?: (progress: Progress) => void;
}

export interface Progress {
  /** Bytes of input as it lies on disk. */
  bytes: number;
  /** Unknown when an input is a pipe. */
  totalBytes: number | undefined;
  tweets: number;
}
