// An Excel workbook (ECMA-376) as tables, one a sheet. It is a zip of XML parts: a list of sheets, the sheets, the texts
// that their cells share, and the styles that tell a date from a number. Sheets stream; the shared texts are held.
import { posix } from 'node:path';
import { ByteReader, partOf, type Region } from '../../input/byte-reader.js';
import { decodeFrame } from '../../input/frames.js';
import { type Chunk, Gap } from '../../input/gap.js';
import { MAX_HELD } from '../../input/limits.js';
import { uncutOf } from '../../input/text/cutter.js';
import { asUtf8 } from '../../input/text/encodings.js';
import { entryCodec, refusalOf } from '../../input/zip/data.js';
import { readDirectory, readHeader } from '../../input/zip/headers.js';
import { csvCell } from '../csv/layout.js';
import { openCsv } from '../csv.js';
import type { Table, TableOptions } from '../table.js';
import type { Unread } from '../unread.js';
import { type DateStyle, MOST_SHEET_BYTES, type Shared, sheetAsCsv } from './sheet.js';
import { attributeOf, elementsIn, streamElements, textIn, tooLarge, type XmlElement } from './xml.js';

/** In bytes of XML. A million different tweets take about 200 MiB of shared texts. */
const MOST_SHARED = 512 << 20;
const MOST_OTHER = 32 << 20;

const WORKBOOK = 'xl/workbook.xml';

/** Opens the part at that path, if there is one. A part that claims or proves to pass `limit` gives a Gap. */
type Parts = (path: string | undefined, limit: number) => Promise<ByteReader | undefined>;

export async function* openWorkbook(
  file: Region,
  options: TableOptions,
): AsyncGenerator<Table | Unread | Gap> {
  try {
    const parts = await partsOf(file);
    const list = (path: string | undefined, name: string) => allElements(parts, path, name);
    const [workbook] = await list(WORKBOOK, 'workbook');
    if (!workbook) return yield { kind: 'unread', what: 'a document', mayHoldTweets: false };

    const links = await list('xl/_rels/workbook.xml.rels', 'Relationship');
    const pathOf = (attribute: string, fits: (value: string) => boolean) => {
      const link = links.find((one) => fits(attributeOf(one, attribute) ?? ''));
      return link && posix.resolve('/xl', attributeOf(link, 'Target') ?? '').slice(1);
    };
    const [styles] = await list(
      pathOf('Type', (type) => type.endsWith('/styles')),
      'styleSheet',
    );
    const isFrom1904 = /date1904=["'](1|true)/.test(workbook.content);
    const shared: Shared = {
      strings: await sharedStrings(
        await parts(
          pathOf('Type', (type) => type.endsWith('/sharedStrings')),
          MOST_SHARED,
        ),
      ),
      dateStyles: dateStylesOf(styles?.content ?? ''),
      dayZero: isFrom1904 ? Date.UTC(1904, 0) : Date.UTC(1899, 11, 30),
    };

    for (const sheet of elementsIn(workbook.content, 'sheet')) {
      const part = Buffer.from(attributeOf(sheet, 'name') ?? '', 'latin1').toString();
      const xml = await parts(
        pathOf('Id', (id) => id === attributeOf(sheet, 'id')),
        MOST_SHEET_BYTES,
      );
      if (!xml) throw new Gap(`the workbook lacks its sheet "${part}"`);
      const text = uncutOf(sheetAsCsv(xml, shared));
      const table = await openCsv(text, options, { format: 'xlsx', part });
      const gap = table ? undefined : text.bytes.takeGap();
      if (table || gap) yield table ?? (gap as Gap);
    }
  } catch (gap) {
    if (!(gap instanceof Gap)) throw gap;
    yield gap;
  }
}

async function partsOf(file: Region): Promise<Parts> {
  const { entries, isWhole } = await readDirectory(file);
  if (!isWhole) throw new Gap('the workbook is cut short or damaged', 'Fetch the file again and rerun.');
  const byName = new Map(
    [...entries].map(([offset, facts]) => [facts.name.toLowerCase(), { offset, facts }]),
  );
  return async (path = '', limit) => {
    const entry = byName.get(path.toLowerCase());
    if (!entry) return undefined;
    const { offset, facts } = entry;
    const refusal = (facts.plainSize ?? 0) > limit ? tooLarge(path, limit) : refusalOf(facts);
    if (refusal) throw refusal;
    const bytes = new ByteReader(partOf(file, offset));
    await readHeader(bytes);
    async function* chunks(): AsyncGenerator<Chunk> {
      let size = 0;
      for await (const chunk of decodeFrame(bytes, entryCodec(facts), { hold: MAX_HELD, twice: true }, {})) {
        size += chunk instanceof Gap ? 0 : chunk.length;
        if (size > limit) return yield tooLarge(path, limit);
        yield chunk;
      }
    }
    return asUtf8(new ByteReader(chunks()));
  };
}

async function allElements(parts: Parts, path: string | undefined, name: string): Promise<XmlElement[]> {
  const xml = await parts(path, MOST_OTHER);
  const found: XmlElement[][] = [];
  if (xml) for await (const elements of streamElements(xml, name)) found.push(elements);
  return found.flat();
}

async function sharedStrings(xml: ByteReader | undefined): Promise<string[]> {
  const strings: string[] = [];
  if (!xml) return strings;
  for await (const elements of streamElements(xml, 'si')) {
    for (const { content } of elements) strings.push(csvCell(textIn(content)));
  }
  return strings;
}

/** The formats that need no definition: 14 to 17 show days, and those in the other ranges may show times too. */
function builtInStyle(id: number): DateStyle | undefined {
  if ((id >= 14 && id <= 17) || (id >= 27 && id <= 31) || (id >= 50 && id <= 58)) return 'date';
  return (id >= 18 && id <= 22) || (id >= 32 && id <= 36) || (id >= 45 && id <= 47) ? 'time' : undefined;
}

function dateStylesOf(styles: string): (DateStyle | undefined)[] {
  const within = (outer: string, name: string) =>
    elementsIn(elementsIn(styles, outer)[0]?.content ?? '', name);
  const codes = new Map(
    within('numFmts', 'numFmt').map((one) => [attributeOf(one, 'numFmtId'), attributeOf(one, 'formatCode')]),
  );
  return within('cellXfs', 'xf').map((style) => {
    const id = attributeOf(style, 'numFmtId');
    // Quoted text, an escaped character, and a colour or locale in brackets are no part of the pattern.
    const pattern = codes
      .get(id)
      ?.slice(0, 255)
      .replace(/"[^"]*"|[\\_*].|\[[^\]]*\]|General/gi, '');
    if (pattern === undefined) return builtInStyle(Number(id));
    return /[hs]/i.test(pattern) ? 'time' : /[dmy]/i.test(pattern) ? 'date' : undefined;
  });
}
