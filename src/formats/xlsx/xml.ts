// As much XML as a workbook takes. Its parts are flat runs of a few elements that never nest in their own kind, so
// they are found by searching, and no tree is built. Text is held as Latin-1, a character for each
// byte of its UTF-8, and is never decoded.
import type { ByteReader } from '../../input/byte-reader.js';
import { Gap } from '../../input/gap.js';
import { MAX_RECORD } from '../../input/limits.js';

export interface XmlElement {
  attributes: string;
  content: string;
}

/** Gives the pattern for a name, which is made once. */
function patterns(make: (name: string) => RegExp): (name: string) => RegExp {
  const made = new Map<string, RegExp>();
  return (name) => made.get(name) ?? (made.set(name, make(name)).get(name) as RegExp);
}

const openingOf = patterns((name) => new RegExp(`<((?:\\w{1,32}:)?${name})(?=[\\s/>])([^<>]*)>`, 'g'));
const attributePatternOf = patterns((name) => new RegExp(`[\\s:]${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)')`));

/** The whole elements of that name, under any prefix, and where the first that is not whole may begin. */
function find(xml: string, name: string): { elements: XmlElement[]; rest: number } {
  const opening = openingOf(name);
  const elements: XmlElement[] = [];
  let end = 0;
  opening.lastIndex = 0;
  for (let match = opening.exec(xml); match; match = opening.exec(xml)) {
    const [, tag, attributes] = match;
    const close = attributes.endsWith('/') ? opening.lastIndex : xml.indexOf(`</${tag}`, opening.lastIndex);
    if (close < 0) return { elements, rest: match.index };
    elements.push({ attributes, content: xml.slice(opening.lastIndex, close) });
    end = opening.lastIndex = close;
  }
  return { elements, rest: Math.max(end, xml.lastIndexOf('<')) };
}

export function elementsIn(xml: string, name: string): XmlElement[] {
  return find(xml, name).elements;
}

/** The same for a part of any size, some at a time. Throws a Gap where the part is damaged. */
export async function* streamElements(bytes: ByteReader, name: string): AsyncGenerator<XmlElement[]> {
  let xml = '';
  let nextTry = 0;
  for await (const chunk of bytes) {
    if (chunk instanceof Gap) throw chunk;
    xml += Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length).toString('latin1');
    if (xml.length < nextTry) continue;
    const { elements, rest } = find(xml, name);
    xml = xml.slice(rest);
    if (xml.length > MAX_RECORD) throw tooLarge('a row or a text', MAX_RECORD);
    // Searching a long element afresh at every chunk would take quadratic time.
    nextTry = 2 * xml.length;
    yield elements;
  }
  const { elements, rest } = find(xml, name);
  yield elements;
  if (new RegExp(`^<(\\w+:)?${name}\\b`).test(xml.slice(rest)))
    throw new Gap('the XML of the workbook is cut short');
}

export function tooLarge(what: string, limit: number): Gap {
  return new Gap(
    `${what} in the workbook is larger than the limit of ${limit >>> 20} MiB`,
    'Save the sheet as CSV, which has no limit, and read that.',
  );
}

export function attributeOf({ attributes }: XmlElement, name: string): string | undefined {
  const match = attributePatternOf(name).exec(attributes);
  return match ? decode(match[1] ?? match[2]) : undefined;
}

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

/** Beside XML's own escapes, a workbook writes a character that XML forbids as `_x000D_`. */
const ESCAPE = /&(\w{2,4});|(?:&#x?[\da-fA-F]{1,7};)+|(?:_x[\da-fA-F]{4}_)+|\r\n?/g;

export function decode(text: string): string {
  if (!/[&_\r]/.test(text)) return text;
  return text.replace(ESCAPE, (all, entity) => {
    if (all[0] === '\r') return '\n';
    if (entity) return Object.hasOwn(ENTITIES, entity) ? ENTITIES[entity] : all;
    // They are taken in runs, since some writers escape each half of an emoji by itself.
    const codes =
      all.match(/x[\da-f]+|\d+/gi)?.map((code) => (code[0] === 'x' ? Number(`0${code}`) : Number(code))) ??
      [];
    const characters = codes.map((code) => (code <= 0x10ffff ? String.fromCodePoint(code) : '\uFFFD'));
    return Buffer.from(characters.join('')).toString('latin1');
  });
}

/** The text of a string, which may be in several runs. A guide to its pronunciation, which comes last, is no part of it. */
export function textIn(content: string): string {
  const guide = content.search(/<(\w{1,32}:)?rPh\b/);
  const runs = elementsIn(guide < 0 ? content : content.slice(0, guide), 't');
  return runs.map((run) => /^<!\[CDATA\[(.*)\]\]>$/s.exec(run.content)?.[1] ?? decode(run.content)).join('');
}
