import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { scratch } from '../support/cli.js';
import {
  CONTAINERS,
  flipped,
  haveArchivers,
  lines,
  pipeOf,
  range,
  read,
  withoutThreads,
} from '../support/containers.js';

withoutThreads();

/** For each container and kind of harm. Set OLDNEWS_DAMAGE_CASES for a longer run. */
const numRuns = Number(process.env.OLDNEWS_DAMAGE_CASES ?? 12);
const files = { '00.json': lines(1, 8), '01.json': lines(9, 16), '02.json': lines(17, 24) };
const all = range(1, 24);

// `read` throws at any tweet that was not in the input.
describe.runIf(haveArchivers()).each(Object.entries(CONTAINERS))('%s', (kind, wrap) => {
  const here = scratch();
  const check = (harm) => {
    const bytes = wrap(files);
    // A tar ends in thousands of zeros, where nothing can go wrong.
    const length = Math.min(bytes.findLastIndex(Boolean) + 16, bytes.length);
    const at = fc.noBias(fc.integer({ min: 1, max: length - 1 }));
    const readAs = (isPipe) => (input) =>
      isPipe ? read('-', { stdin: pipeOf(input) }) : read(here.write('in.tar', input));
    const property = fc.asyncProperty(at, fc.nat(7), fc.boolean(), (at, bit, isPipe) =>
      harm(bytes, at, bit, readAs(isPipe)),
    );
    return fc.assert(property, { numRuns, endOnFailure: true });
  };

  test('cut anywhere gives the first tweets, and says if there were more', () =>
    check(async (bytes, at, _, read) => {
      const { ids, damage } = await read(bytes.subarray(0, at));
      expect(ids).toEqual(all.slice(0, ids.length));
      // A cut just between two joined files leaves a sound file.
      const mayBeSound = kind.endsWith('joined') && ids.length > 0 && ids.length % 8 === 0;
      if (ids.length < all.length && !mayBeSound) expect(damage).not.toEqual([]);
    }));

  test('with any bit flipped gives only its own tweets, and says if any are lost', () =>
    check(async (bytes, at, bit, read) => {
      const { ids, damage } = await read(flipped(bytes, at, bit));
      expect(ids).toEqual(all.filter((id) => ids.includes(id)));
      if (ids.length < all.length) expect(damage).not.toEqual([]);
    }));
});
