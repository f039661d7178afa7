// The task that worker threads spend their time in: one piece of input to columns.
import type { DecoderName } from '../input/bzip2/span.js';
import { bzip2Chunks } from '../input/bzip2/whole.js';
import { type Chunk, Gap } from '../input/gap.js';
import { gzipChunks } from '../input/gzip.js';
import { ownCopy } from '../input/own-copy.js';
import { wrappingOf } from '../input/sniff.js';
import { lastBoundary } from '../input/text/boundary.js';
import { framingOf } from '../input/text/framing.js';
import type { Edges } from '../input/text/records.js';
import type { Packed } from '../input/walk.js';
import { INPUT_SIZE, JsonScanner } from '../kernel/json.js';
import { KEY_NAMES } from '../tweet/keys.js';
import { type CollectOptions, Collector, type Contents } from './collector.js';

export interface ParseTask extends CollectOptions, Edges {
  bytes: Uint8Array;
  /** Set if the bytes are a whole compressed file. */
  codec?: Packed['codec'];
  bzip2?: DecoderName;
}

/** Text is scanned this much at a time, while it is still in the processor's cache. */
const STEP = 256 << 10;

let scanner: JsonScanner | undefined;

/** A compressed file is given back if it turns out to be anything but a modest, sound run of records. */
export function parse(task: ParseTask): Contents | Uint8Array {
  scanner ??= new JsonScanner(KEY_NAMES);
  const json = scanner;
  json.discard();
  const collector = new Collector(json, task);
  let { afterGap } = task;
  let total = 0;
  let done = 0;
  let nextTry = 0;

  for (const chunk of textOf(task)) {
    if (chunk instanceof Gap || total + chunk.length > INPUT_SIZE) return task.bytes;
    if (task.codec && total === 0 && !startsWithRecords(chunk)) return task.bytes;
    total += chunk.length;
    for (let at = 0; at < chunk.length; at += STEP) {
      json.append(chunk.subarray(at, at + STEP));
      const pending = json.input.subarray(done);
      if (pending.length < nextTry) continue;
      const length = lastBoundary(pending);
      // Searching a long record afresh at every step would take quadratic time.
      nextTry = length > 0 ? 0 : 2 * pending.length;
      if (length === 0) continue;
      collector.reader.read(done, done + length, { afterGap });
      afterGap = false;
      if (task.records) done += length;
      else json.discard(length);
    }
  }
  collector.reader.read(done, json.input.length, { afterGap, beforeGap: task.beforeGap });
  return collector.finish(() => (task.codec ? ownCopy([json.input]) : task.bytes));
}

function textOf({ bytes, codec, bzip2 }: ParseTask): Iterable<Chunk> {
  if (codec === 'bzip2') return bzip2Chunks(bytes, bzip2);
  return codec === 'gzip' ? gzipChunks(bytes) : [bytes];
}

function startsWithRecords(text: Uint8Array): boolean {
  const framing = framingOf(text);
  return (
    framing?.layout === 'records' && !framing.variable && !wrappingOf(Buffer.from(text.subarray(0, 512)))
  );
}
