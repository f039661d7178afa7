import { expect, test } from 'vitest';
import { fixture, scratch } from '../support/cli.js';

test('totals come as one object, one row or a list', () => {
  const here = scratch();
  here.ok(['ingest', fixture('archive.tar')]);
  expect(JSON.parse(here.ok(['stats', '--format', 'json']))).toMatchObject({
    tweets: 2160,
    duplicates: 17,
    deletes: 248,
    damaged: 0,
    first: expect.stringMatching(/^2019-07-31T22:/),
    last: expect.stringMatching(/^2019-08-01T03:/),
    inputs: 1,
    formatVersion: 2,
  });
  expect(here.ok(['stats'])).toMatch(/^tweets,duplicates,deletes,.*\n2160,17,248,.*\n$/);
  expect(here.ok(['stats', '--format', 'table'])).toMatch(/^tweets +2,160\n/);
  expect(here.ok(['stats', '--damage'])).toBe('input,member,line,cause,remedy\n');
});

test('with no store, or an empty one, it says what to do', () => {
  const here = scratch();
  expect(here.run(['stats'])).toMatchObject({ status: 1, stderr: expect.stringContaining('oldnews ingest') });
  here.run(['ingest', here.write('empty.json', '')]);
  expect(here.run(['stats'])).toMatchObject({ status: 0, stderr: expect.stringContaining('no tweets yet') });
});
