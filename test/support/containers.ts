// Synthetic tweets, wrapped by the real programs, and what oldnews makes of them.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { vi } from 'vitest';
import { exportTweets, ingest, readTweets } from '../../dist/index.js';
import { stage } from '../../dist/ingest/stage.js';
import { decodeBlocks } from '../../dist/input/bzip2/blocks.js';
import { parse } from '../../dist/read/parse.js';
import { Workers } from '../../dist/workers/pool.js';
import { scratch } from './cli.js';
import { havePrograms } from './needs.js';

export const haveArchivers = () => havePrograms('tar', 'zip', 'gzip', 'bzip2', 'zstd', 'pzstd', 'xz');

/** Those of src/thread.ts that reading and storing use. Any other runs in a thread as usual. */
const TASKS = { decodeBlocks, parse, stage };

/** Starting a thread costs a hundred times what reading a small archive does, so the library's tasks run in this one. */
export function withoutThreads() {
  const { run } = Workers.prototype;
  vi.spyOn(Workers.prototype, 'run').mockImplementation(async function (name, input, options = {}) {
    if (!TASKS[name]) return run.call(this, name, input, options);
    return TASKS[name](structuredClone(input, { transfer: options.transfer }));
  });
}

/** A function of the ID, so that an altered or spliced tweet shows. */
export const textOf = (id) => `#tag${id % 3} ${createHash('sha512').update(`${id}`).digest('base64url')}`;
export const tweet = (id) =>
  `{"created_at":"Thu Aug 01 06:00:00 +0000 2019","id_str":"${id}","text":"${textOf(id)}","lang":"en"}\n`;
export const range = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => first + at);
export const lines = (first, last) => Buffer.from(range(first, last).map(tweet).join(''));

const shell = (command, options) => execFileSync('sh', ['-c', command], { maxBuffer: 1 << 30, ...options });

const made = new Map();

/** Tests ask for the same bytes many times, and starting a program costs more than reading them does. */
function once(parts, make) {
  const key = parts.reduce((hash, part) => hash.update(part).update('\0'), createHash('sha1')).digest('hex');
  if (!made.has(key)) made.set(key, make());
  return Buffer.from(made.get(key));
}

/** Through a command such as `xz -9`. */
export const piped = (command, input) => once([command, input], () => shell(command, { input }));

/** `files` maps names to contents. In `command`, OUT is the file to write; without it, that is standard output. */
export const archived = (command, files) =>
  once([command, ...Object.entries(files).flat()], () => archive(command, files));

function archive(command, files) {
  const here = scratch();
  for (const [name, content] of Object.entries(files)) here.write(`in/${name}`, content);
  const names = Object.keys(files).map((name) => `'${name}'`);
  const line = `${command.replace('OUT', '../out.bin')} ${names.join(' ')}`;
  const script = `touch -t 201908010600 ${names.join(' ')} && ${line}`;
  return shell(`${script} ${command.includes('OUT') ? '&& cat ../out.bin' : '| cat'}`, {
    cwd: here.path('in'),
  });
}

export const tar = (files, flags = '') => archived(`tar -c ${flags} -f OUT`, files);
export const zip = (files, flags = '') => archived(`zip -qX ${flags} OUT`, files);

/** Gives each file's content to `wrap`, and its name the extension. */
export const each = (files, extension, wrap) =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [name + extension, wrap(content)]));

export function flipped(bytes, at, bit = 0) {
  const copy = Buffer.from(bytes);
  copy[at < 0 ? copy.length + at : at] ^= 1 << bit;
  return copy;
}

export function pipeOf(bytes, size = 4099) {
  const count = Math.ceil(bytes.length / size);
  return Readable.from(range(0, count - 1).map((at) => bytes.subarray(at * size, (at + 1) * size)));
}

/** Throws at a tweet that was never written. */
function idsOf(batch) {
  const texts = batch.getChild('text');
  return [...batch.getChild('id')].map((id, row) => {
    if (texts.get(row) !== textOf(Number(id))) throw new Error(`tweet ${id} was not in the input`);
    return Number(id);
  });
}

const placeOf = ({ member, line, cause }) => [member, line, cause].filter(Boolean).join(': ');

/** The IDs read, in order, and the damage as `member: line: cause`. */
export async function read(input, options = {}) {
  const found = { ids: [], damage: [] };
  const onDamage = (damage) => found.damage.push(placeOf(damage));
  for await (const { tweets } of readTweets([input], { jobs: 1, onDamage, ...options }))
    for (const id of idsOf(tweets)) found.ids.push(id);
  return found;
}

/** The same through ingest: all the IDs that the store then holds, and this run's damage. */
export async function stored(input, { store = scratch().path('store'), ...options } = {}) {
  const found = { ids: [], damage: [] };
  const onDamage = (damage) => found.damage.push(placeOf(damage));
  await ingest([input], { store, jobs: 1, onDamage, ...options });
  for await (const batch of exportTweets({ store })) for (const id of idsOf(batch)) found.ids.push(id);
  found.ids.sort((a, b) => a - b);
  return found;
}

/** Every container, as a function of the files to wrap. */
export const CONTAINERS = {
  gzip: (files) => piped('gzip', joined(files)),
  bzip2: (files) => piped('bzip2 -1', joined(files)),
  zstd: (files) => piped('zstd', joined(files)),
  xz: (files) => piped('xz -1', joined(files)),
  'gzip files joined': (files) => joined(each(files, '', (text) => piped('gzip', text))),
  'bzip2 files joined': (files) => joined(each(files, '', (text) => piped('bzip2', text))),
  'pzstd files joined': (files) => joined(each(files, '', (text) => piped('pzstd -q', text))),
  'xz files joined': (files) => joined(each(files, '', (text) => piped('xz -1', text))),
  'a tar of bzip2': (files) => tar(each(files, '.bz2', (text) => piped('bzip2', text))),
  'a pax tar of gzip': (files) =>
    tar(
      each(files, '.gz', (text) => piped('gzip', text)),
      '--format=pax --pax-option=exthdr.name=pax,atime:=0,ctime:=0',
    ),
  'tar.gz': (files) => piped('gzip', tar(files)),
  'tar.bz2': (files) => piped('bzip2 -1', tar(files)),
  'tar.zst': (files) => piped('zstd', tar(files)),
  'tar.xz': (files) => piped('xz -1', tar(files)),
  'a tar.gz of bzip2': (files) => piped('gzip', CONTAINERS['a tar of bzip2'](files)),
  zip: (files) => zip(files),
  'a stored zip': (files) => zip(files, '-0'),
  ZIP64: (files) => zip(files, '-fz'),
  'a zip written to a pipe': (files) => archived('zip -qX -', files),
  'a zip with method bzip2': (files) => zip(files, '-Z bzip2'),
  'a zip of bzip2': (files) =>
    zip(
      each(files, '.bz2', (text) => piped('bzip2', text)),
      '-0',
    ),
  'a tar in a zip': (files) => zip({ 'day.tar': tar(files) }),
  'a zip in a tar': (files) => tar({ 'day.zip': zip(files) }),
};

export const joined = (files) => Buffer.concat(Object.values(files));
