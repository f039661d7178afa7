// Presses Tab in the real shells.
import { execFileSync, spawn } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { scratch } from '../support/cli.js';
import { havePrograms } from '../support/needs.js';
import { watch } from '../support/pipes.js';

const { dir, ok, write } = scratch();
write('archive.tar', '');
write('my-store/catalog.sqlite', '');
write('my-notes.txt', '');
const options = { cwd: dir, env: { PATH: process.env.PATH, HOME: dir, HISTFILE: '', TERM: 'vt100' } };

/** What is typed after `oldnews`, and what the last word becomes. */
const CASES = [
  ['rol', 'rollup'],
  ['rollup --min-c', '--min-count'],
  ['rollup -q --by we', 'week'],
  ['rollup --by=we', '--by=week'],
  ['waves --by us', 'user'],
  ['generate av', 'avro'],
  ['generate avro --retw', '--retweets'],
  ['ingest arch', 'archive.tar'],
  ['filter --ban my-n', 'my-notes.txt'],
  ['top --store my-', 'my-store'],
  ['help ing', 'ingest'],
  ['completion z', 'zsh'],
  ['rollup --top arch', 'arch'],
  ['series arch', 'arch'],
  ['top --min-z', '--min-z'],
];
const expected = CASES.map(([, word]) => word);

describe.each([
  ['bash', 'bash --norc -i'],
  ['zsh', 'zsh -f -i'],
])('%s', (shell, command) => {
  test.runIf(havePrograms(shell, 'script'))('completes commands, options, values and paths', async () => {
    write(`for-${shell}`, ok(['completion', shell]));
    const { send, until, seen } = watch(spawn('script', ['-qc', command, '/dev/null'], options));
    const typed = () => [...seen.stdout.matchAll(/GOT<(.*?)\/?>/g)].map(([, word]) => word);
    const prompts = () => seen.stdout.match(/ready-\d+:/g) ?? [];
    await send(`oldnews() { printf '%s<%s>\\n' GOT "\${@: -1}"; n=$((n + 1)); PS1=ready-$n:; }; `);
    await send(`n=0; PS1=ready-$n:; eval "$(cat for-${shell})"\n`);
    for (const [at, [line]] of CASES.entries()) {
      await until(() => prompts().includes(`ready-${at}:`));
      await send(`oldnews ${line}\t\n`);
    }
    await until(() => typed().length === CASES.length);
    expect(typed()).toEqual(expected);
  });
});

test.runIf(havePrograms('fish'))('fish completes commands, options, values and paths', () => {
  write('for-fish', ok(['completion', 'fish']));
  const asks = CASES.map(([line]) => `echo (complete -C 'oldnews ${line}' | cut -f1)`);
  const offers = execFileSync('fish', ['-c', ['source for-fish', ...asks].join('\n')], options).toString();
  const lines = offers.split('\n');
  expect(CASES.map(([line], at) => lines[at].replace(/\/$/, '') || line.split(' ').at(-1))).toEqual(expected);
});
