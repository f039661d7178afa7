// Decides whether a table holds tweets and how its rows are to be read. If it cannot be read as it is, this finds the
// option that would help.
import { CsvRows } from '../formats/csv/rows.js';
import type { OpenOptions, Table, Unread } from '../formats/open.js';
import type { Piece } from '../input/text/cutter.js';
import { DELETE_COLUMNS, TWEET_COLUMNS } from '../tweet/columns.js';
import type { Origin } from '../tweet/draft.js';
import { ADD_DATE_ORDER } from '../tweet/table/identity.js';
import { Mapping } from '../tweet/table/mapping.js';
import type { TableSettings } from '../tweet/table/options.js';
import { guessColumns, isData, rawTweetColumn, Survey } from '../tweet/table/survey.js';
import type { ParseTask } from './parse.js';

export interface TweetTable extends Pick<ParseTask, 'habits' | 'csv' | 'rawColumn'> {
  kind: 'tweets';
  pieces: AsyncIterable<Piece>;
  /** False if only its rows can show whether it holds tweets. */
  isCertain: boolean;
}

/** The rows that are surveyed in any case. */
const SURVEYED = 2000;

/** How much of a file is held back while waiting for a date that shows whether the day or the month comes first. */
const MOST_HELD = 128 << 20;

/** Lets the reader of a CSV or a sheet tell the header from titles above it. */
export function recogniser(
  { map }: TableSettings,
  partition: Origin['partition'] = {},
): OpenOptions['recognise'] {
  return (names) => {
    const mapping = new Mapping([...names, ...Object.keys(partition)], map);
    if (!mapping.holdsTweets && !mapping.holdsDeletes) return undefined;
    const isOurs = mapping.isExported || names.every((name) => name in TWEET_COLUMNS);
    return { textColumn: mapping.textColumn, isOurs };
  };
}

export async function tweetTable(
  found: Table,
  options: TableSettings,
  partition: Origin['partition'] = {},
): Promise<TweetTable | Unread> {
  let table = found;
  let settings = options;
  const mappingOf = () => new Mapping([...table.names, ...Object.keys(partition)], settings.map);
  const hasNoHeader = table.withoutHeader && !settings.header && isData(table.names);
  if (hasNoHeader) {
    const guess = guessColumns([table.names, ...table.sample]);
    if (guess?.isCertain) settings = { ...settings, map: { ...guess.map, ...settings.map } };
    table = table.withoutHeader?.(table.names.map((_, column) => String(column + 1))) ?? table;
  }

  const { csv } = table;
  // A sample shows a nested column as JSON too, and such a column is read as it is.
  const isNested = table.fields?.some(({ type }) => type.children?.length);
  const rawColumn = isNested ? undefined : rawTweetColumn(table.names, table.sample);
  if (csv && rawColumn !== undefined)
    return { kind: 'tweets', isCertain: true, pieces: table.pieces(), csv, rawColumn, habits: settings };
  if (rawColumn !== undefined) {
    return unread(
      'a table that keeps its tweets as JSON text',
      `Save its column "${table.names[rawColumn]}" as CSV, and read that.`,
    );
  }
  const mapping = mappingOf();
  const network = mapping.otherNetwork();
  if (network) return otherNetwork(network);
  const isCertain = mapping.holdsTweets || mapping.holdsDeletes;
  if (!isCertain && !isNested) return whyUnread(table, Boolean(hasNoHeader));

  const survey = new Survey(mapping, settings);
  const constants = Object.values(partition);
  const width = table.names.length;
  const isExported = mapping.isExported || (!csv && mapping.hasOnlyOwnNames);
  const pieces = table.pieces(
    isExported && !settings.map
      ? table.names.filter((name) => name in TWEET_COLUMNS || name in DELETE_COLUMNS)
      : undefined,
  );
  const held: Piece[] = [];
  if (!csv)
    for (const row of table.sample)
      survey.see((column) => (column < width ? row[column] : constants[column - width]));
  for (let size = 0; csv && size < MOST_HELD && (held.length === 0 || survey.isOpen); ) {
    const next = await pieces.next();
    if (next.done) break;
    held.push(next.value);
    size += next.value.text.length;
    const rows = new CsvRows(next.value.text, csv);
    const row = (column: number) => (column < width ? rows.text(column) : constants[column - width]);
    while ((survey.rows < SURVEYED || survey.isOpen) && rows.next())
      if (!rows.flaw && !rows.surplus()) survey.see(row);
  }

  const problem = survey.ambiguousDate
    ? unread(
        'a table whose dates could have the day or the month first',
        `One is "${survey.ambiguousDate}". ${ADD_DATE_ORDER}`,
      )
    : survey.rows > 0 &&
      survey.timed === 0 &&
      mapping.holdsTweets &&
      unread('a table of texts with no times', MAP_TIME);
  if (problem) {
    await pieces.return(undefined);
    return problem;
  }
  const all = async function* () {
    for (let piece = held.shift(); piece; piece = held.shift()) yield piece;
    yield* pieces;
  };
  const habits = { ...survey.habits(csv !== undefined), isExported };
  return {
    kind: 'tweets',
    isCertain,
    pieces: all(),
    habits,
    csv: csv && { ...csv, textColumn: mapping.textColumn },
  };
}

const MAP_TIME =
  'If a column holds the time, or an ID from after 2010, name it: --map created_at=COLUMN or --map id=COLUMN.';

export function unread(what: string, remedy?: string): Unread {
  return { kind: 'unread', what, remedy, mayHoldTweets: true };
}

export function otherNetwork(posts: string): Unread {
  return unread(`a file of ${posts}`, 'oldnews reads only tweets.');
}

function whyUnread({ names, sample, part }: Table, hasNoHeader: boolean): Unread {
  const guess = guessColumns(sample);
  const pairs = Object.entries(guess?.map ?? {}).map(([field, place]) => {
    const name = names[Number(place) - 1] ?? '';
    return `${field}=${/^[\p{L}_][\p{L}\p{N}_.-]*$/u.test(name) ? name : place}`;
  });
  if (hasNoHeader) {
    const advice = guess
      ? `If it holds tweets, add --map ${pairs}.`
      : 'If it holds tweets, number its columns from 1, as in --map id=1,created_at=2,text=3.';
    return unread('a table with no header', advice);
  }
  const listed =
    names
      .slice(0, 12)
      .map((name) => name.slice(0, 30))
      .join(', ') + (names.length > 12 ? ', …' : '');
  const advice = guess ? `add --map ${pairs}` : 'name the columns, as in --map text=COLUMN,created_at=COLUMN';
  const found = unread(
    'a table with no columns that oldnews knows for a text and its time or ID',
    `It has ${listed}. If it holds tweets, ${advice}.`,
  );
  // Workbooks and databases have sheets of settings and totals beside their tweets.
  return { ...found, mayHoldTweets: part === undefined || guess !== undefined };
}
