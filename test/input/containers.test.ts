import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ingest } from '../../dist/index.js';
import { scratch } from '../support/cli.js';
import {
  archived,
  CONTAINERS,
  each,
  haveArchivers,
  joined,
  lines,
  piped,
  pipeOf,
  range,
  read,
  stored,
  tar,
  withoutThreads,
  zip,
} from '../support/containers.js';

withoutThreads();

const files = { '06/00.json': lines(1, 40), '06/01.json': lines(41, 80), '06/02.json': lines(81, 120) };
const whole = { ids: range(1, 120), damage: [] };
const through = (command) => (bytes) => piped(command, bytes);

const VARIANTS = {
  'a ustar tar': () => tar(files, '--format=ustar'),
  'a GNU tar': () => tar(files, '--format=gnu'),
  'an old GNU tar': () => tar(files, '--format=oldgnu'),
  'a pax tar': () => tar(files, '--format=pax'),
  'a V7 tar': () => tar(files, '--format=v7'),
  'tars joined': () => joined([tar({ a: lines(1, 50) }), tar({ b: lines(51, 120) })]),
  'a stored zip written to a pipe': () => archived('zip -q -0 -', files),
  'a zip with a comment': () => archived('echo hello | zip -qz OUT', files),
  'zstd with no checksum': () => piped('zstd --no-check', joined(files)),
  'xz in blocks': () => piped('xz -1 --block-size=5000 --check=crc32', joined(files)),
  'xz with padding': () => joined([piped('xz', lines(1, 9)), Buffer.alloc(8), piped('xz', lines(10, 120))]),
  'gzip files joined in mid-line': () =>
    joined([joined(files).subarray(0, 999), joined(files).subarray(999)].map(through('gzip'))),
  'each compression inside itself': () =>
    piped('gzip | gzip | bzip2 | bzip2 | zstd | zstd | xz -1 | xz -1', joined(files)),
  'a zip in a zip, both written to pipes': () =>
    archived('zip -q -0 -', { inner: archived('zip -q -0 -', files) }),
};

describe.runIf(haveArchivers())('containers', () => {
  test.each(Object.entries({ ...CONTAINERS, ...VARIANTS }))(
    '%s is read whatever its name, and from a pipe',
    async (kind, wrap) => {
      const here = scratch();
      const bytes = wrap(files);
      expect(await (kind in CONTAINERS ? stored : read)(here.write('download', bytes))).toEqual(whole);
      const wrongName = /zip/i.test(kind) ? 'wrong.json' : 'wrong.zip';
      expect(await read(here.write(wrongName, bytes))).toEqual(whole);
      expect(await read('-', { stdin: pipeOf(bytes, 509) })).toEqual(whole);
    },
  );

  test('plain text under the name of an archive is read as it is', async () => {
    expect(await stored(scratch().write('unpacked.json.bz2', joined(files)))).toEqual(whole);
  });

  test('the end of an xz stream is found wherever the pipe breaks it', async () => {
    const bytes = joined([lines(1, 1), lines(2, 2)].map(through('xz -1')));
    expect(await read('-', { stdin: pipeOf(bytes, 1) })).toEqual({ ids: [1, 2], damage: [] });
  });

  test.each(['ustar', 'gnu', 'pax', 'zip'])('a long name in %s is reported in full', async (format) => {
    const name = `${'décembre/'.repeat(12)}00.json`;
    const inner = { [name]: `${lines(1, 1)}oops\n` };
    const bytes = tar({ day: format === 'zip' ? zip(inner) : tar(inner, `--format=${format}`) });
    expect(await read(scratch().write('in', bytes))).toEqual({
      ids: [1],
      damage: [`day: ${name}: 2: it is not valid JSON`],
    });
  });

  test('every command reads nested archives', () => {
    const here = scratch();
    const day = tar({
      a: piped('zstd', lines(1, 30)),
      b: piped('xz', lines(31, 60)),
      c: piped('bzip2', lines(61, 90)),
    });
    const input = tar({ 'month.zip': zip({ day: piped('gzip', day), again: lines(81, 120) }, '-fz') });
    here.write('all', input);
    const counts = range(0, 2).map((tag) => `2019-08-01T06:00:00Z,tag${tag},40\n`);
    expect(here.ok(['rollup', 'all'])).toBe(`time,hashtag,count\n${counts.join('')}`);
    expect(here.ok(['filter', '--lang', 'en'], { input })).toBe(`${lines(1, 90)}${lines(81, 120)}`);
    expect(here.ok(['dedupe', 'all'])).toBe(`${lines(1, 120)}`);
    const summary = JSON.parse(here.ok(['ingest', '-', '--format', 'json'], { input }));
    expect(summary).toMatchObject({ tweets: 120, duplicates: 10, damaged: 0 });
  });

  describe('what is not tweets is passed over', () => {
    const binary = (start) =>
      joined([Buffer.from(start, 'latin1'), piped('gzip', lines(900, 950)).reverse()]);
    const others = () => ({
      '__MACOSX/06/._00.json': binary('\0\x05\x16\x07\0\x02\0\0Mac OS X'),
      '__MACOSX/06/._01.json.bz2': binary('\0\x05\x16\x07\0\x02\0\0Mac OS X'),
      '.DS_Store': binary('\0\0\0\x01Bud1'),
      'media/1.jpg': binary('\xff\xd8\xff\xe0\0\x10JFIF'),
      'media/2.mp4': binary('\0\0\0\x18ftypmp42'),
      'item_meta.xml': '<?xml version="1.0"?>\n<metadata>\n  <title>Twitter</title>\n</metadata>\n',
      'item_meta.sqlite': binary('SQLite format 3\0'),
      'item_archive.torrent': binary('d8:announce3:abc4:infod6:pieces20:'),
      'Your archive.html': '<!doctype html>\n<script>\nvar a = {"b": 1};\n</script>\n',
      'assets/app.js': '!function(){return {a:1}}();\n',
      'data/like.js': 'window.YTD.like.part0 = [{"like":{"tweetId":"901","fullText":"no"}}]',
      'settings.json': '{\n  "theme": "dark"\n}\n',
      'notes.txt.gz': piped('gzip', 'Collected in 2019.\n'),
      'sheet.xlsx': zip({ 'xl/workbook.xml': '<workbook/>' }),
      'empty.json': '',
      'empty.json.bz2': piped('bzip2', ''),
      'empty.json.xz': piped('xz', ''),
      'empty.json.zst': piped('zstd', ''),
    });

    test.each([
      ['tar', tar],
      ['zip', zip],
    ])('in a %s', async (_, wrap) => {
      const bytes = wrap({ ...others(), ...files });
      expect(await stored(scratch().write('in', bytes))).toEqual(whole);
      expect(await read('-', { stdin: pipeOf(bytes) })).toEqual(whole);
    });

    test('in a folder, where a stray is read like any other file', async () => {
      const here = scratch();
      const strays = each(files, '.bz2.J1uA1l', through('bzip2'));
      for (const [name, content] of Object.entries({ ...others(), ...strays })) here.write(name, content);
      expect(await stored(here.dir)).toEqual(whole);
    });

    test('as are folders, links and pipes in a tar', async () => {
      const here = scratch();
      here.write('in/a/00.json', joined(files));
      const script = 'ln a/00.json hard.json; ln -s a/00.json soft.json; mkfifo pipe.json; tar cf ../all .';
      execFileSync('sh', ['-ec', script], { cwd: here.path('in') });
      expect(await read(here.path('all'))).toEqual(whole);
    });
  });
});

test('links that loop end, and a file that several lead to is read once', async () => {
  const here = scratch();
  here.write('in/a/00.json', lines(1, 5));
  here.write('elsewhere/01.json', lines(6, 9));
  const links = {
    'a/up': '..',
    self: 'self',
    x: 'y',
    y: 'x',
    twin: 'a/00.json',
    z: '../elsewhere',
    gone: 'no',
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, here.path('in', name));
  const warnings = [];
  const found = await read(here.path('in'), { onWarning: (message) => warnings.push(message) });
  expect(found).toEqual({ ids: range(1, 9), damage: [] });
  expect(warnings).toEqual([expect.stringContaining('gone is a link to nothing')]);
});

test('a store inside the input folder is not input', async () => {
  const here = scratch();
  here.write('00.json', lines(1, 5));
  await ingest([here.dir], { store: here.path('oldnews-store') });
  for (const [name, tweets] of [
    ['oldnews-store', 0],
    ['second', 5],
  ]) {
    const summary = await ingest([here.dir], { store: here.path(name) });
    expect(summary).toMatchObject({ tweets, duplicates: 0, damaged: 0 });
  }
});
