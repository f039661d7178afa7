// Tweets as parcels: a row is a tweet, and a line is the record that it came in.
import { Readable } from 'node:stream';
import type { RecordBatch } from 'apache-arrow';
import { take } from '../arrow/take.js';
import { placeOf } from '../errors.js';
import type { CsvLayout } from '../formats/csv/layout.js';
import type { Parcel, ReadOptions, Records } from '../read/parcel.js';
import { readTweets } from '../read/read.js';
import { LineJoiner, type PipeParcel } from './parcels.js';
import { textEncoder } from './render.js';
import { csvBatch, csvLines } from './tables.js';

export interface TweetParcel extends PipeParcel {
  tweets: RecordBatch;
}

export async function* readTweetParcels(
  inputs: readonly string[],
  options: ReadOptions,
): AsyncGenerator<TweetParcel> {
  let hasWarned = false;
  const onSplit = (place: string) => {
    if (hasWarned) return;
    hasWarned = true;
    options.onWarning?.(
      `${place}: a record holds several tweets, and only some are wanted. ` +
        'Those are written as "export" writes them, one a line.',
    );
  };
  for await (const parcel of readTweets(inputs, options)) yield withLines(parcel, onSplit);
}

function withLines(parcel: Parcel, onSplit: (place: string) => void): TweetParcel {
  const { tweets, records } = parcel;
  const place = placeOf(parcel);
  return {
    place,
    tweets,
    size: tweets.data.byteLength + (records?.bytes.length ?? 0),
    batch: (rows) => (rows.length === tweets.numRows ? tweets : take(tweets, rows)),
    lines: records && {
      format: 'ndjson',
      of: (rows, withNotices) => linesOf(records, rows, withNotices, () => onSplit(place)),
    },
    ...(records && csvOf(records)),
  };
}

/** A row of a table holds one tweet, or none if it is a delete. */
function csvOf(records: Records & { csv?: CsvLayout }): Pick<PipeParcel, 'lines' | 'cells'> | undefined {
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
  const lines = csvLines(bytes, csv, records);
  return {
    lines: lines && {
      ...lines,
      of: (chosen, withNotices) => lines.of(recordsOf(chosen, withNotices), false),
    },
    cells: (chosen) => csvBatch(bytes, csv, records, recordsOf(chosen, false)),
  };
}

async function linesOf(records: Records, chosen: number[], withNotices: boolean, onSplit: () => void) {
  const { bytes, starts, ends, rows } = records;
  const lines = new LineJoiner(bytes);
  for (let record = 0, next = 0; record < starts.length; record++) {
    const first = next;
    while (next < chosen.length && chosen[next] < rows[record + 1]) next++;
    const held = rows[record + 1] - rows[record];
    if (held === 0 ? !withNotices : next === first) continue;

    const [start, end] = [starts[record], ends[record]];
    if (next - first < held) {
      onSplit();
      const wanted = chosen.slice(first, next).map((row) => row - rows[record]);
      lines.addBytes(await flatLines(bytes.subarray(start, end), wanted));
    } else lines.addJson(start, end);
  }
  return lines.chunks();
}

/** Lines are read with only the columns that choose among them, so this rare record is read again with all. */
async function flatLines(record: Uint8Array, rows: number[]): Promise<Buffer> {
  const encode = textEncoder('ndjson');
  const lines: Buffer[] = [];
  for await (const { tweets } of readTweets(['-'], { stdin: Readable.from([record]), jobs: 1 })) {
    if (tweets.numRows > 0) lines.push(await encode(take(tweets, rows)));
  }
  return Buffer.concat(lines);
}
