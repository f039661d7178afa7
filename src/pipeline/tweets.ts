// Tweets as portions: a row is a tweet, and a line is the record that it came in.
import { Readable } from 'node:stream';
import type { RecordBatch } from 'apache-arrow';
import { take } from '../arrow/take.js';
import { placeOf } from '../errors.js';
import { bufferOf } from '../formats/text.js';
import type { Parcel, ReadOptions, Records } from '../read/parcel.js';
import { readTweets } from '../read/read.js';
import { endsLine, LineJoiner, type Portion } from './portion.js';
import { textEncoder } from './render.js';

export interface TweetPortion extends Portion {
  tweets: RecordBatch;
}

export async function* readTweetPortions(
  inputs: readonly string[],
  options: ReadOptions,
): AsyncGenerator<TweetPortion> {
  let hasWarned = false;
  const onSplit = (place: string) => {
    if (hasWarned) return;
    hasWarned = true;
    options.onWarning?.(
      `${place}: a record holds several tweets, and only some are wanted. ` +
        'Those are written as "export" writes them, one a line.',
    );
  };
  for await (const parcel of readTweets(inputs, options)) yield portionOf(parcel, onSplit);
}

function portionOf(parcel: Parcel, onSplit: (place: string) => void): TweetPortion {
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
    } else if (endsLine(bytes, end)) lines.addLine(start, end);
    else lines.addBytes(onOneLine(bytes.subarray(start, end)));
  }
  return lines.chunks();
}

/** JSON has line ends only between its tokens, so they can go, with the indentation after them. */
function onOneLine(json: Uint8Array): Buffer {
  return Buffer.from(
    `${bufferOf(json)
      .toString('latin1')
      .replace(/[\r\n][\r\n\t ]*/g, '')}\n`,
    'latin1',
  );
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
