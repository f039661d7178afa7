// A network's edges as GEXF or GraphML, for Gephi and networkx. Both list the nodes before the edges, so nothing is
// written until the last batch has come. Until then each name is held once, and an edge takes 16 bytes.
import type { RecordBatch, Schema } from 'apache-arrow';
import { kindOf } from '../../arrow/cells/kinds.js';
import { scalarText } from '../../arrow/cells/scalars.js';
import { type Value, valueReaders } from '../../arrow/cells/values.js';
import { OldnewsError, UsageError } from '../../errors.js';
import { closeAfter } from '../destination.js';
import type { SinkOptions } from '../format.js';
import type { Destination, Sink } from '../sink.js';

/** The text of a format's parts. Names come to it escaped. */
interface Markup {
  start(direction: string): string;
  node(id: string, label: string): string;
  middle: string;
  edge(serial: number, source: string, target: string, weight: number): string;
  end: string;
}

const GEXF: Markup = {
  start: (direction) =>
    `<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n<graph mode="static" defaultedgetype="${direction}">\n<nodes>\n`,
  node: (id, label) => `<node id="${id}" label="${label}"/>\n`,
  middle: '</nodes>\n<edges>\n',
  edge: (serial, source, target, weight) =>
    `<edge id="${serial}" source="${source}" target="${target}" weight="${weight}"/>\n`,
  end: '</edges>\n</graph>\n</gexf>\n',
};

const GRAPHML: Markup = {
  start: (direction) => `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="label" for="node" attr.name="label" attr.type="string"/>
<key id="weight" for="edge" attr.name="weight" attr.type="double"/>
<graph edgedefault="${direction}">\n`,
  node: (id, label) => `<node id="${id}"><data key="label">${label}</data></node>\n`,
  middle: '',
  edge: (_, source, target, weight) =>
    `<edge source="${source}" target="${target}"><data key="weight">${weight}</data></edge>\n`,
  end: '</graph>\n</graphml>\n',
};

const COLUMNS = ['source', 'target', 'weight'];
const CHUNK_CHARACTERS = 256 * 1024;
/** One Map holds at most 2^24 entries, and a year of the archive has more accounts. */
const NAMES_A_MAP = 2 ** 23;

export const gexfSink = (destination: Destination, options: SinkOptions) =>
  graphSink(destination, GEXF, options);

export const graphmlSink = (destination: Destination, options: SinkOptions) =>
  graphSink(destination, GRAPHML, options);

function graphSink(destination: Destination, markup: Markup, { directed = true }: SinkOptions): Sink {
  const graph = new Graph();
  return {
    open({ fields }: Schema) {
      const [source, target, weight] = COLUMNS.map((name) => fields.find((field) => field.name === name));
      if (source && target && weight && ['integer', 'float'].includes(kindOf(weight.type))) return;
      throw new UsageError(
        'a graph needs the columns source, target and weight, which "oldnews network" gives. Choose another format.',
      );
    },
    write: (batch) => graph.add(batch),
    close(error) {
      if (error) return destination.close(error);
      return closeAfter(destination, async () => {
        let chunk = '<?xml version="1.0" encoding="UTF-8"?>\n';
        for (const part of graph.parts(markup, directed)) {
          chunk += part;
          if (chunk.length < CHUNK_CHARACTERS) continue;
          await destination.write(chunk);
          chunk = '';
        }
        await destination.write(chunk);
      });
    },
  };
}

class Graph {
  private readonly names: string[] = [];
  private readonly numbers: Map<string, number>[] = [];
  private readonly edges: { ends: Int32Array; weights: Float64Array }[] = [];

  add(batch: RecordBatch): void {
    const readers = valueReaders(batch);
    const [source, target, weight] = COLUMNS.map(
      (name) => readers[batch.schema.fields.findIndex((field) => field.name === name)],
    );
    const ends = new Int32Array(2 * batch.numRows);
    const weights = new Float64Array(batch.numRows);
    for (let row = 0; row < batch.numRows; row++) {
      ends[2 * row] = this.numberOf(source(row));
      ends[2 * row + 1] = this.numberOf(target(row));
      weights[row] = Number(weight(row) ?? 1);
    }
    this.edges.push({ ends, weights });
  }

  *parts(markup: Markup, directed: boolean): Generator<string> {
    yield markup.start(directed ? 'directed' : 'undirected');
    const ids: string[] = [];
    for (const [number, name] of this.names.entries()) {
      const shown = name.replace(NOT_IN_XML, pictureOf);
      // A node's ID is its name, so that `graph['nasa']` works. Names that XML made alike must still stay apart.
      let id = shown === name ? name : `${shown} ${number}`;
      while (shown !== name && this.find(id) !== undefined) id = `_${id}`;
      ids.push(escapeXml(id));
      yield markup.node(ids[number], escapeXml(shown));
    }
    yield markup.middle;
    let serial = 0;
    for (const { ends, weights } of this.edges) {
      for (const [row, weight] of weights.entries()) {
        yield markup.edge(serial++, ids[ends[2 * row]], ids[ends[2 * row + 1]], weight);
      }
    }
    yield markup.end;
  }

  private find(name: string): number | undefined {
    return this.numbers.find((numbers) => numbers.has(name))?.get(name);
  }

  private numberOf(value: Value): number {
    if (value === null)
      throw new OldnewsError('an edge has no source or no target. Leave such rows out, or write CSV.');
    const name = scalarText(value);
    const known = this.find(name);
    if (known !== undefined) return known;
    if (this.names.length % NAMES_A_MAP === 0) this.numbers.unshift(new Map());
    this.numbers[0].set(name, this.names.length);
    return this.names.push(name) - 1;
  }
}

/** XML 1.0 has no way to hold these, not even as references. */
const NOT_IN_XML = /[^\t\n\r -\ufffd]/g;

/** Unicode has a visible picture of each control character, such as ␛. */
const pictureOf = (char: string) =>
  char < ' ' ? String.fromCharCode(0x2400 + char.charCodeAt(0)) : '\ufffd';

/** A tab or a line end in an attribute would be read as a space. */
const escapeXml = (text: string) => text.replace(/[&<>"\t\n\r]/g, (char) => `&#${char.charCodeAt(0)};`);
