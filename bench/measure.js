// Timing whole commands against each other, and printing the ratios beside their targets.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const quote = (text) => `'${text.replaceAll("'", `'\\''`)}'`;

/** The start of a shell command that runs a script, by its path from this folder. */
export const script = (path) =>
  [process.execPath, fileURLToPath(new URL(path, import.meta.url))].map(quote).join(' ');

export const oldnews = script('../bin/oldnews.js');

/** A contender that ingests into an empty store, and prints its totals. */
export const ingestOf = (args) => ({
  prepare: 'rm -rf oldnews-store',
  command: `${oldnews} ingest ${args} --format json`,
});

/** Extra certificates would slow every start of Node, ours and the rivals'. */
const { NODE_EXTRA_CA_CERTS, OLDNEWS_STORE, ...ENV } = process.env;

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs a shell command in `folder`. Peak memory, from GNU time, is that of its largest process. */
export function run(command, folder) {
  const usage = join(folder, 'peak-memory.txt');
  const args = ['-f', '%M', '-o', usage, 'bash', '-o', 'pipefail', '-c', command];
  const started = performance.now();
  const result = spawnSync('time', args, { cwd: folder, env: ENV, encoding: 'utf8', maxBuffer: 1 << 30 });
  const seconds = (performance.now() - started) / 1000;
  if (result.status !== 0) throw new Error(`${command}\n${result.error ?? result.stderr}`);
  return { seconds, megabytes: (Number(readFileSync(usage, 'utf8')) * 1024) / 1e6, stdout: result.stdout };
}

/**
 * The path of a folder that `make` fills from the archive. Some take minutes to make, so OLDNEWS_BENCH_INPUTS can name
 * a place in which they are kept between runs.
 */
export async function madeFrom({ archive, folder }, name, make) {
  const path = join(process.env.OLDNEWS_BENCH_INPUTS ?? folder, `${basename(archive)}-${name}`);
  if (existsSync(path)) return path;
  const unfinished = `${path}.unfinished`;
  rmSync(unfinished, { recursive: true, force: true });
  mkdirSync(unfinished, { recursive: true });
  await make(unfinished);
  renameSync(unfinished, path);
  return path;
}

/**
 * Runs the contenders in turn, round after round, so that a slow spell of the machine hits them all. Each is
 * a command or `{ prepare, command }`; `prepare` is not timed. Gives median time and greatest memory by name.
 */
export function race(contenders, { folder, rounds }) {
  const entries = Object.entries(contenders).map(([name, how]) => ({
    name,
    ...(typeof how === 'string' ? { command: how } : how),
    runs: [],
  }));
  for (let round = 0; round < rounds; round++) {
    for (const { prepare, command, runs } of entries) {
      if (prepare) run(prepare, folder);
      runs.push(run(command, folder));
    }
  }
  const summary = (runs) => ({
    seconds: median(runs.map((one) => one.seconds)),
    megabytes: Math.max(...runs.map((one) => one.megabytes)),
    stdout: runs[0].stdout,
  });
  return Object.fromEntries(entries.map(({ name, runs }) => [name, summary(runs)]));
}

const round = (value) => Number(value.toPrecision(3));

/** Prints a figure as a row of a Markdown table, with its target if it has one. */
export function figure(what, value, { unit = '', atMost, atLeast, detail = '' } = {}) {
  const bound = atMost ?? atLeast;
  const met = atMost === undefined ? value >= atLeast : value <= atMost;
  const target =
    bound === undefined
      ? ''
      : `${atMost === undefined ? '≥' : '≤'} ${bound}${unit}, ${met ? 'met' : 'MISSED'}`;
  console.log(`| ${what} | ${round(value)}${unit} | ${target} | ${detail} |`);
}

/** Prints the ratio of two times. */
export function ratio(what, ours, rival, target) {
  const detail = `${round(ours.seconds)} s against ${round(rival.seconds)} s`;
  figure(what, ours.seconds / rival.seconds, { unit: '×', detail, ...target });
}

/** Notes the processor time of the main thread and of the whole process, as Linux counts them. */
const PROBE = `
  const fs = require('node:fs');
  const ticksIn = (path) => fs.readFileSync(path, 'utf8').split(') ')[1].split(' ').slice(11, 13).reduce((sum, field) => sum + Number(field), 0);
  if (require('node:worker_threads').isMainThread)
    process.on('exit', () => fs.writeFileSync('ticks.json', JSON.stringify([\`/proc/self/task/\${process.pid}/stat\`, '/proc/self/stat'].map(ticksIn))));`;

/** Prints the main thread's share of a command's work. It cannot be shared out, so it bounds what more cores can give. */
export function mainThreadShare(what, command, folder) {
  if (process.platform !== 'linux') return;
  writeFileSync(join(folder, 'probe.cjs'), PROBE);
  run(`export NODE_OPTIONS='--require ./probe.cjs'; ${command}`, folder);
  const [main, all] = JSON.parse(readFileSync(join(folder, 'ticks.json'), 'utf8'));
  figure(`The main thread's share of ${what}`, (100 * main) / all, {
    unit: '%',
    atMost: 5,
    detail: `${main / 100} s of ${all / 100} s, with start-up`,
  });
}
