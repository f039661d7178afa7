// GEXF and GraphML, as the real networkx reads them.
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { batchOf } from '../../dist/arrow/batch.js';
import { fixture, scratch } from '../support/cli.js';
import { findProgram, havePython } from '../support/needs.js';
import { anyText, rowBatch, save } from '../support/results.js';

const { ok, path } = scratch();

const edges = (rows) =>
  batchOf(
    { weight: 'int64', source: 'text', target: 'text' },
    {
      source: rows.map((row) => row[0]),
      target: rows.map((row) => row[1]),
      weight: rows.map((row) => BigInt(row[2])),
    },
  );

const READ = `
import json, sys, networkx as nx
def facts(path):
    graph = (nx.read_gexf if '.gexf' in path else nx.read_graphml)(path)
    label = lambda node: graph.nodes[node]['label']
    edges = [[label(a), label(b), weight] for a, b, weight in graph.edges(data='weight')]
    return {'directed': graph.is_directed(), 'nodes': list(graph), 'edges': edges}
print(json.dumps([facts(path) for path in sys.argv[1:]]))`;

describe.runIf(havePython('networkx')).each(['gexf', 'graphml'])('networkx reads %s', (format) => {
  test('with its direction, names and weights, and any text as text', async () => {
    const awkward = [
      '</node>&amp;"\'<!--]]>',
      ' a\tb\r\nc ',
      '東京🌧',
      'x\x1b',
      'x␛',
      'x␛ 4',
      '\ufffe',
      '\uffff',
    ];
    const names = [...new Set([...awkward, ...fc.sample(anyText, 200).filter((text) => text.trim())])];
    const star = names.map((name, at) => ['hub', name, at + 1]);
    const pair = [['nasa', 'esa', 3]];
    const files = ['star', 'pair', 'empty'].map((name) =>
      path(`${name}.${format}${name === 'pair' ? '.gz' : ''}`),
    );
    await save(files[0], [edges(star.slice(0, 5)), edges(star.slice(5))]);
    await save(files[1], [edges(pair)], { directed: false });
    await save(files[2], [edges([])]);

    const read = JSON.parse(execFileSync(findProgram('python3'), ['-c', READ, ...files]));
    const picture = (char) => (char < ' ' ? String.fromCharCode(0x2400 + char.charCodeAt(0)) : '\ufffd');
    const shown = (name) => name.replace(/[^\t\n\r -\ufffd]/g, picture);
    expect(read[0]).toMatchObject({
      directed: true,
      edges: star.map(([hub, name, n]) => [hub, shown(name), n]),
    });
    expect(read[0].nodes).toHaveLength(names.length + 1);
    expect(read[1]).toEqual({ directed: false, nodes: ['nasa', 'esa'], edges: pair });
    expect(read[2].nodes).toEqual([]);
  });

  test('as the network command writes it', () => {
    ok(['ingest', fixture('archive.tar')]);
    const kinds = ['retweet', 'hashtag'];
    for (const kind of kinds) ok(['network', '--edges', kind, '-o', `${kind}.${format}`]);
    const files = kinds.map((kind) => path(`${kind}.${format}`));
    const [retweets, tags] = JSON.parse(execFileSync(findProgram('python3'), ['-c', READ, ...files]));
    const rows = JSON.parse(ok(['network', '--format', 'json'])).map(Object.values);
    expect(rows.length).toBeGreaterThan(500);
    expect(retweets.edges.sort()).toEqual(rows.sort());
    expect([retweets.directed, tags.directed]).toEqual([true, false]);
    expect(tags.nodes).toContain('coffee');
  });
});

test('a result that is no network is refused', async () => {
  await expect(save(path('no.gexf'), [rowBatch([])])).rejects.toThrow(
    /needs the columns source, target and weight/,
  );
  await expect(save(path('no.gexf'), [edges([['a', null, 1]])])).rejects.toThrow(/no source or no target/);
});
