import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { scratch } from '../support/cli.js';
import { deleteLine, idOf, linesOf, tweetLine } from '../support/pipes.js';

const { ok, run, path } = scratch();

const input = [
  tweetLine(0, { at: '2019-07-31T23:59:59Z', tags: ['rain'] }),
  tweetLine(1, { at: '2019-08-01T00:00:00Z', tags: ['Rain'], text: '=1+1' }),
  tweetLine(2, { at: '2019-08-02T00:00:00Z', lang: 'pt' }),
  deleteLine(1),
  deleteLine(99),
].join('');

beforeAll(() => void ok(['ingest', '-'], { input }));

test.each([
  ['', [0, 1, 2]],
  ['--hashtag rain --since 2019-08-01', [1]],
  ['--since 2019-08 --until 2019-08-02 --invert', [0, 2]],
  ['--exclude-deleted', [0, 2]],
  ['--exclude-deleted --lang pt --invert', [0]],
  ['--until 2019', []],
])('--ids %s', (flags, kept) => {
  const args = ['export', '--ids', ...flags.split(' ').filter(Boolean)];
  expect(ok(args)).toBe(kept.map((serial) => `${idOf(serial)}\n`).join(''));
});

test('writes NDJSON unless told otherwise', () => {
  expect(JSON.parse(ok(['export', '--lang', 'pt']))).toMatchObject({
    id: idOf(2),
    created_at: '2019-08-02T00:00:00Z',
    hashtags: [],
    reply_to_id: null,
  });
  ok(['export', '--match', '^=', '--select', 'text,id', '-o', 'one.csv']);
  expect(readFileSync(path('one.csv'), 'utf8')).toBe(`text,id\n'=1+1,${idOf(1)}\n`);
  expect(ok(['export', '--lang', 'xx', '--ids', '--format', 'csv'])).toBe('id\n');
});

test('never opens a file outside the window', () => {
  ok(['ingest', '-', '--store', 'holed'], { input });
  const july = path('holed/tweets/month=2019-07');
  for (const name of readdirSync(july)) rmSync(`${july}/${name}`);
  expect(linesOf(ok(['export', '--store', 'holed', '--since', '2019-08'])).length).toBe(2);
  expect(run(['export', '--store', 'holed']).stderr).toContain('oldnews verify');
});

test('says what is wrong', () => {
  expect(run(['export', '--store', 'none']).stderr).toContain('there is no store at none');
  expect(run(['export', '--ids', '--select', 'text']).status).toBe(2);
});
