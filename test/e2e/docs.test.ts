// Runs the examples of the README and of docs/, follows their links, and keeps the command reference fresh.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { buildProgram } from '../../dist/cli/main.js';
import { bin, fixture, root, scratch } from '../support/cli.js';
import { allCommands } from '../support/commands.js';
import { havePrograms } from '../support/needs.js';

const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith('.md'),
);
const read = (page) => readFileSync(join(root, page), 'utf8');
const blocksOf = (page) =>
  [...read(page).matchAll(/^```(\w+)\n(.*?)^```/gms)].map(([, language, code]) => ({ language, code }));

describe.runIf(havePrograms('bash'))('examples', () => {
  const shared = scratch();
  beforeAll(() => {
    shared.ok(['ingest', fixture('archive.tar')]);
    chmodSync(shared.write('path/oldnews', `#!/bin/sh\nexec "${process.execPath}" "${bin}" "$@"\n`), 0o755);
  });

  /** A folder like a user's checkout, and a way to run a block in it. */
  function workplace() {
    const { dir, path } = scratch();
    cpSync(fixture(), path('fixtures'), { recursive: true });
    mkdirSync(path('node_modules'));
    symlinkSync(root, path('node_modules', 'oldnews'));
    symlinkSync(dirname(bin), path('bin'));
    const env = {
      ...process.env,
      OLDNEWS_STORE: '',
      PATH: shared.path('path') + delimiter + process.env.PATH,
    };
    const run = ({ language, code }) => {
      const [program, ...args] =
        language === 'js'
          ? [process.execPath, '--input-type=module', '-e']
          : ['bash', '-eo', 'pipefail', '-c'];
      const options = { cwd: dir, env, encoding: 'utf8', maxBuffer: 1 << 30 };
      const { status, stdout, stderr } = spawnSync(program, [...args, code], options);
      expect(status, `${code}\n${stderr}`).toBe(0);
      return stdout;
    };
    return { path, run };
  }

  test("the README's first command ends in hourly counts", () => {
    const [install, ...rest] = blocksOf('README.md')[0].code.split(' && ');
    expect(install).toBe('npm install');
    const counts = workplace().run({ code: rest.join(' && ') });
    expect(counts).toMatch(/^time,hashtag,count\n2019-07-31T22:00:00Z,vinyl,56\n/);
  });

  const runnable = (page) => blocksOf(page).filter(({ language }) => ['sh', 'js'].includes(language));
  // demo.test.ts runs the README's own.
  test.each(pages.slice(1).filter((page) => runnable(page).length > 0))('%s', (page) => {
    const { path, run } = workplace();
    cpSync(shared.path('oldnews-store'), path('oldnews-store'), { recursive: true });
    runnable(page).forEach(run);
  });
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  const isBroken = (link) => {
    const [file, anchor] = link.split('#');
    const target = file ? join(dirname(page), file) : page;
    if (!existsSync(join(root, target))) return true;
    return anchor && !(read(target).match(/(?<=^#+ ).*/gm) ?? []).map(anchorOf).includes(anchor);
  };
  expect((read(page).match(/(?<=\]\()(?!https:)[^)]+/g) ?? []).filter(isBroken)).toEqual([]);
});

test('the command reference is the help', async () => {
  const sections = allCommands(await buildProgram()).map(({ name, command }) => {
    let help = '';
    command.configureOutput({ writeOut: (text) => (help += text), getOutHelpWidth: () => 100 }).outputHelp();
    return `## ${name}\n\n\`\`\`text\n${help}\`\`\`\n`;
  });
  const head = '# Commands\n\nThis page is generated from `--help`.\n';
  await expect([head, ...sections].join('\n')).toMatchFileSnapshot('../../docs/commands.md');
});
