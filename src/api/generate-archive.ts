import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipMembers, minutePath } from '../generate/members.js';
import { type StreamOptions, type StreamTotals, SyntheticStream } from '../generate/stream.js';
import { type TarEntry, writeTar } from '../generate/tar.js';
import type { Progress } from '../input/options.js';
import { DAY, formatTime } from '../time.js';

export interface GenerateArchiveOptions extends StreamOptions {
  /** `bytes` is what has been written, and `totalBytes` an estimate of the whole. */
  onProgress?: (progress: Progress) => void;
}

/** What was written. `ingest` finds the same `tweets`, `duplicates` and `deletes`. */
export interface GeneratedArchive extends StreamTotals {
  files: string[];
  members: number;
  bytes: number;
}

/** From this many tweets a day, each day has a tar to itself. Below it, each month has. */
const DAILY_TARS_FROM = 10_000;

/** Writes tars of gzip minute files in the form of the Twitter Stream Grab. The same options give the same tweets. */
export async function generateArchive(
  folder: string,
  { onProgress, ...options }: GenerateArchiveOptions = {},
): Promise<GeneratedArchive> {
  const stream = new SyntheticStream(options);
  const { span, totals } = stream;
  const isDaily = stream.tweets / ((span.until - span.since) / DAY) >= DAILY_TARS_FROM;
  const tarOf = (time: number) =>
    join(folder, `synthetic-${formatTime(time).slice(0, (isDaily ? 'YYYY-MM-DD' : 'YYYY-MM').length)}.tar`);
  await mkdir(folder, { recursive: true });

  const written = { files: [] as string[], members: 0, bytes: 0 };
  const members = gzipMembers(stream);
  let next = await members.next();
  let packed = 0;
  async function* entriesOf(tar: string): AsyncGenerator<TarEntry> {
    for (; !next.done && tarOf(next.value.time) === tar; next = await members.next()) {
      yield { name: `${minutePath(next.value.time)}.gz`, ...next.value };
      written.members++;
      packed += next.value.bytes.length;
      const totalBytes = Math.round((packed * stream.tweets) / totals.tweets);
      onProgress?.({ bytes: packed, totalBytes, tweets: totals.tweets });
    }
  }

  while (!next.done) {
    const tar = tarOf(next.value.time);
    written.bytes += await writeTar(tar, entriesOf(tar));
    written.files.push(tar);
  }
  return { ...totals, ...written };
}
