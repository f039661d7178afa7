// Reads any file as dedupe does, in this process.
import { Readable } from 'node:stream';
import { dedupeLines, describeDamage } from '../../dist/index.js';
import { fixture } from './cli.js';

export const sample = (name) => fixture('files', name);

export function inChunks(bytes, size = 1 << 16) {
  const count = Math.ceil(bytes.length / size);
  return Readable.from(Array.from({ length: count }, (_, at) => bytes.subarray(at * size, (at + 1) * size)));
}

/** `input` is a path, several, or bytes for a pipe. Gives the first record of each `id`, and what was reported. */
export async function recordsOf(input, options = {}) {
  const damage = [];
  const onDamage = (one) => damage.push(describeDamage(one));
  const stdin = input instanceof Uint8Array ? inChunks(input, options.chunk) : undefined;
  const settings = { key: ['id'], lineFormat: 'ndjson', jobs: 1, stdin, onDamage, ...options };
  const text = Buffer.concat(
    await Readable.from(dedupeLines(stdin ? '-' : input, settings)).toArray(),
  ).toString();
  const lines = text.split('\n').filter(Boolean);
  return {
    damage,
    text,
    rows: settings.lineFormat === 'ndjson' ? lines.map((line) => JSON.parse(line)) : undefined,
  };
}
