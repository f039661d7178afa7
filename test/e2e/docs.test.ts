// Runs the examples of the README and of docs/, follows their links, and keeps the command reference fresh.
import { cpSync, existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { buildProgram } from '../../dist/cli/main.js';
import { fixture, root, scratch } from '../support/cli.js';
import { allCommands } from '../support/commands.js';
import { blocksOf, pages, read, workplace } from '../support/docs.js';
import { havePrograms } from '../support/needs.js';

describe.runIf(havePrograms('bash'))('examples', () => {
  const shared = scratch();
  beforeAll(() => {
    shared.ok(['ingest', fixture('archive.tar')]);
  });

  test("the README's first command ends in hourly counts", () => {
    const [install, ...rest] = blocksOf('README.md')[0].code.split(' && ');
    expect(install).toBe('npm install');
    const counts = workplace().runBlock({ code: rest.join(' && ') });
    expect(counts).toMatch(/^time,hashtag,count\n2019-07-31T22:00:00Z,vinyl,56\n/);
  });

  const runnable = (page) => blocksOf(page).filter(({ language }) => ['sh', 'js'].includes(language));
  // demo.test.ts runs those that need five years of tweets.
  const others = pages.filter((page) => !['README.md', 'docs/guide.md'].includes(page));
  test.each(others.filter((page) => runnable(page).length > 0))('%s', (page) => {
    const { path, runBlock } = workplace();
    cpSync(shared.path('oldnews-store'), path('oldnews-store'), { recursive: true });
    runnable(page).forEach(runBlock);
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
