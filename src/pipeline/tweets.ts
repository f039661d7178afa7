// Tweets as parcels: a row is a tweet, and a line is the record that it came in.
import { Readable } from 'node:stream';
import type { RecordBatch } from 'apache-arrow';
import { take } from '../arrow/take.js';
import { placeOf } from '../errors.js';
import type { Parcel, ReadOptions, Records } from '../read/parcel.js';
import { readTweets } from '../read/read.js';
import { withFields } from './json-columns.js';
import {
  type Constants,
  type ConstantsBeside,
  compact,
  constantsOf,
  LineJoiner,
  type PipeParcel,
} from './parcels.js';
import { textEncoder } from './render.js';
import { csvBatch, csvLines, withConstants } from './tables.js';

export interface TweetParcel extends PipeParcel, Pick<Parcel, 'matches'> {
  tweets: RecordBatch;
}

export async function* readTweetParcels(
  inputs: readonly string[],
  options: ReadOptions,
): AsyncGenerator<TweetParcel> {
  let hasWarned = false;
  const { map, timezone, dateOrder } = options;
  for await (const parcel of readTweets(inputs, options)) {
    const flatten: Flatten = (record, rows) => {
      if (!hasWarned) {
        options.onWarning?.(
          `${placeOf(parcel)}: a record holds several tweets, and only some are wanted. ` +
            'Those are written as "export" writes them, one a line.',
        );
      }
      hasWarned = true;
      return flatLines(record, rows, { map, timezone, dateOrder });
    };
    yield withLines(parcel, constantsOf({ input: parcel.input, name: parcel.member }, inputs), flatten);
  }
}

/** Gives lines for some of the tweets in one record. */
type Flatten = (record: Uint8Array, rows: number[]) => Promise<Buffer>;

function withLines(parcel: Parcel, constantsBeside: ConstantsBeside, flatten: Flatten): TweetParcel {
  const { tweets, records } = parcel;
  const place = placeOf(parcel);
  const constants = constantsBeside(records?.csv?.names ?? [], !/\.(parquet|arrow|feather)$/i.test(place));
  return {
    place,
    tweets,
    matches: parcel.matches,
    size: tweets.data.byteLength + (records?.bytes.length ?? 0),
    batch: (rows) => (rows.length === tweets.numRows ? tweets : take(tweets, rows)),
    lines: records && {
      format: 'ndjson',
      of: (rows, withNotices) => linesOf(records, rows, withNotices, constants, flatten),
    },
    ...(records && csvOf(records, constants)),
  };
}

/** A row of a table holds one tweet, or none if it is a delete. */
function csvOf(records: Records, constants: Constants): Pick<PipeParcel, 'lines' | 'cells'> | undefined {
  const { bytes, csv, rows } = records;
  if (!csv) return undefined;
  const recordsOf = (chosen: number[], withNotices: boolean) => {
    const found: number[] = [];
    for (let record = 0, next = 0; record < rows.length - 1; record++) {
      const isChosen = chosen[next] < rows[record + 1];
      if (isChosen) next++;
      if (isChosen || (withNotices && rows[record] === rows[record + 1])) found.push(record);
    }
    return found;
  };
  const lines = csvLines(bytes, csv, records, constants);
  return {
    lines: lines && {
      ...lines,
      of: (chosen, withNotices) => lines.of(recordsOf(chosen, withNotices), false),
    },
    cells: (chosen) => withConstants(csvBatch(bytes, csv, records, recordsOf(chosen, false)), constants),
  };
}

async function linesOf(
  records: Records,
  chosen: number[],
  withNotices: boolean,
  constants: Constants,
  flatten: Flatten,
) {
  const hasConstants = Object.keys(constants).length > 0;
  const { bytes, starts, ends, rows } = records;
  const lines = new LineJoiner(bytes);
  for (let record = 0, next = 0; record < starts.length; record++) {
    const first = next;
    while (next < chosen.length && chosen[next] < rows[record + 1]) next++;
    const held = rows[record + 1] - rows[record];
    if (held === 0 ? !withNotices : next === first) continue;

    const [start, end] = [starts[record], ends[record]];
    if (next - first < held) {
      const wanted = chosen.slice(first, next).map((row) => row - rows[record]);
      lines.addBytes(await flatten(bytes.subarray(start, end), wanted));
    } else if (hasConstants && held > 0) {
      lines.addBytes(
        compact(Buffer.from(withFields(Buffer.from(bytes.subarray(start, end)).toString(), constants))),
      );
    } else lines.addJson(start, end);
  }
  return lines.chunks();
}

/** Lines are read with only the columns that choose among them, so this rare record is read again with all. */
async function flatLines(record: Uint8Array, rows: number[], options: ReadOptions): Promise<Buffer> {
  const encode = textEncoder('ndjson');
  const lines: Buffer[] = [];
  for await (const { tweets } of readTweets(['-'], { ...options, stdin: Readable.from([record]), jobs: 1 })) {
    if (tweets.numRows > 0) lines.push(await encode(take(tweets, rows)));
  }
  return Buffer.concat(lines);
}
