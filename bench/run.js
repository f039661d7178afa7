// npm run bench -- [archive.tar] [--only ingest,waves] [--rounds 5]
//
// Each file in suites/ exports `run({ archive, folder, rounds })` and prints rows of one table.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string' }, rounds: { type: 'string', default: '5' } },
});
const archive = positionals[0] && resolve(process.env.INIT_CWD ?? '', positionals[0]);
const suites = readdirSync(new URL('suites', import.meta.url)).map((file) => file.replace(/\.js$/, ''));

console.log(`Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0].model}`);
for (const name of values.only?.split(',') ?? suites) {
  if (!suites.includes(name))
    throw new Error(`There is no suite "${name}". Choose from ${suites.join(', ')}.`);
  const suite = await import(`./suites/${name}.js`);
  if (suite.needsArchive && !archive) {
    console.log(
      `\nSkipping ${name}: it needs a tar of .json.bz2 members, as in "npm run bench -- archive.tar".`,
    );
    continue;
  }
  console.log(`\n### ${name}\n\n| Measure | Result | Target | Detail |\n| --- | --- | --- | --- |`);
  const folder = mkdtempSync(join(tmpdir(), 'oldnews-bench-'));
  try {
    await suite.run({ archive, folder, rounds: Number(values.rounds) });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
