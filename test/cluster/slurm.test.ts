import { once } from 'node:events';
import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import Database from 'better-sqlite3';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ingest, ingestOnSlurm, verify } from '../../dist/index.js';
import { openWritableStore } from '../../dist/store/writable-store.js';
import { fixture, scratch } from '../support/cli.js';
import { haveSlurm, startSlurm } from '../support/slurm.js';
import { contentsOf, totalsOf } from '../support/upkeep.js';

const ARCHIVE = fixture('archive.tar');

describe('ingest --slurm, with no cluster', () => {
  const { run, ok, path } = scratch();
  const env = { PATH: '' };

  it('prints the scripts for --dry-run, and writes nothing', () => {
    const sbatch = `--time=5:00 --comment='two words'`;
    const scripts = ok(['ingest', ARCHIVE, '--slurm', '3', '--jobs', '4', '--sbatch', sbatch, '--dry-run'], {
      env,
    });
    expect(scripts).toContain('--shard "$SLURM_ARRAY_TASK_ID"/3');
    expect(scripts).toMatch(/# sbatch .*--cpus-per-task=4 .*--time=5:00 '--comment=two words' --array=1-3 /);
    expect(scripts).toMatch(/merge open\/\{1\.\.3\}.*\n.*\n# sbatch .*--time=5:00 .*--dependency=afterany/);
    expect(existsSync(path('oldnews-store'))).toBe(false);
  });

  it('passes on what the user has said of tables', () => {
    const said = ['--map', 'text=My text,created_at=When', '--timezone', '-03:00'];
    expect(ok(['ingest', ARCHIVE, '--slurm', '2', ...said, '--dry-run'], { env })).toMatch(
      /--map 'text=My text'.*--map '?created_at=When.*--timezone='?-03:00/s,
    );
  });

  it.each([
    ['--array=1-9', /cannot take --array=1-9/],
    [`--comment='open`, /a quote is not closed/],
    ['long', /"long" is not one/],
  ])('refuses --sbatch %s', async (sbatch, message) => {
    const options = { store: path('refused'), shards: 2, sbatch, dryRun: true };
    await expect(ingestOnSlurm([ARCHIVE], options)).rejects.toThrow(message);
  });

  it('says when there is no sbatch', () => {
    expect(run(['ingest', ARCHIVE, '--slurm', '3', '--store', 'nowhere'], { env })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('sbatch is not on the PATH'),
    });
  });
});

it('the merge job removes what it has taken in from the shards, and nothing else', async () => {
  const { path, write, ok } = scratch();
  write('run/run.json', '{"version":1,"inputs":[],"stamps":""}');
  for (const number of [1, 2])
    await ingest([ARCHIVE], { store: path(`run/open/${number}`), shard: { number, total: 2 }, jobs: 1 });
  write('run/open/2/damaged/part-1-0123abcd.parquet', 'set aside');
  ok(['merge', 'run/open/1', 'run/open/2', '--end-run', 'run']);
  expect(await verify({ store: path('oldnews-store') })).toMatchObject({ tweets: 2160, faults: [] });
  const left = readdirSync(path('run'), { recursive: true }).map((name) => basename(name));
  expect(left.filter((name) => !name.startsWith('merged-')).sort()).toEqual([
    '2',
    'damaged',
    'part-1-0123abcd.parquet',
    'run.json',
  ]);
});

describe.runIf(haveSlurm())('ingest --slurm, on a real cluster', () => {
  let slurm = null;
  beforeAll(async () => {
    slurm = await startSlurm(scratch().dir);
  });
  afterAll(() => slurm?.stop());

  it('redoes only a cancelled shard, and ends with what one ingest gives', async () => {
    const { path, write, run, ok, start } = scratch();
    const { env } = slurm;
    const inputs = `it's "my" $HOME; 100%j`;
    const store = path(inputs, 'the store');
    write(
      `${inputs}/b.json`,
      '{"id_str":"7","created_at":"Thu Aug 01 06:00:00 +0000 2019","text":"#rain"}\n{"id\n',
    );
    write(`${inputs}/c_meta.xml`, '<metadata/>\n');
    copyFileSync(ARCHIVE, path(inputs, 'a.tar'));
    const plain = await ingest([path(inputs)], { store: path('plain') });
    const command = ['ingest', inputs, '--slurm', '3', '--store', store, '--sbatch', '--partition=archive'];

    const { jobs, folder } = JSON.parse(ok([...command, '--sbatch', '--hold', '--format', 'json'], { env }));
    const waiter = start([...command, '--wait'], { env });
    const [said, closed] = [[], once(waiter, 'close')];
    waiter.stderr.on('data', (chunk) => said.push(chunk));
    await slurm.until(() => said.join('').includes('in the queue already'));

    // Shard 2 waits for its catalog, and so is sure to be running when it is cancelled.
    const second = openWritableStore({ store: join(folder, 'open', '2') });
    second.close();
    const blocker = new Database(join(second.folder, 'catalog.sqlite')).exec('BEGIN EXCLUSIVE');
    slurm.client('scontrol', 'release', jobs.join(','));
    await slurm.until(() => existsSync(join(second.folder, 'writer.txt')));
    slurm.client('scancel', `${jobs[0]}_2`);
    await slurm.until(() => !slurm.client('squeue', '--array', '--format=%i').includes(`${jobs[0]}_2`));
    blocker.close();

    expect(await closed).toEqual([1, null]);
    expect(said.join('')).toContain(`shard 2 of 3 did not finish: see ${join(folder, 'shard-2.log')}`);
    const log = (name) => readFileSync(join(folder, `${name}.log`), 'utf8');
    expect(log('shard-2')).toContain('CANCELLED');
    expect(log('merge')).toContain('shard 2 of 3 is missing');

    const logs = ['shard-1', 'shard-3'].map(log);
    const rerun = run([...command, '--wait', '--format', 'json'], { env });
    expect(rerun.stderr).toContain('Submitted shard 2 of 3 as job');
    expect(rerun.stderr).toContain('b.json: line 2');
    expect(rerun.status).toBe(3);
    expect(plain).toMatchObject({ ...JSON.parse(rerun.stdout), tweets: 2161, damaged: 1 });
    expect(['shard-1', 'shard-3'].map(log)).toEqual(logs);
    expect(await contentsOf(store)).toEqual(await contentsOf(path('plain')));
    expect(await totalsOf(store)).toEqual(await totalsOf(path('plain')));
    expect((await verify({ store })).faults).toEqual([]);

    expect(readdirSync(folder).filter((name) => /^(open|merged)/.test(name))).toEqual([]);

    expect(run(command, { env }).stderr).toContain('nothing was submitted');
    copyFileSync(ARCHIVE, path(inputs, 'new.tar'));
    expect(ok([...command, '--dry-run'], { env }).match(/\w+\.(tar|json)/g)).toEqual(['new.tar']);
  });

  it("passes on sbatch's own complaint", () => {
    const command = ['ingest', ARCHIVE, '--slurm', '2', '--sbatch', '--partition=none'];
    expect(scratch().run(command, { env: slurm.env })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/sbatch failed.*\n.*invalid partition/),
    });
  });
});
