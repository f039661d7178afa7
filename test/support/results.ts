// Results to write, and a way to catch what a sink writes.
import { Writable } from 'node:stream';
import fc from 'fast-check';
import { batchOf } from '../../dist/arrow/batch.js';
import { readParquet } from '../../dist/arrow/parquet.js';
import { createSink, drain } from '../../dist/index.js';
import { query } from './duckdb.js';

export async function bytesOf(batches, options) {
  const chunks = [];
  const stream = new Writable({
    write(chunk, _, done) {
      chunks.push(chunk);
      done();
    },
  });
  await drain(batches, await createSink(stream, options));
  return Buffer.concat(chunks);
}

export const textOf = async (batches, options) => (await bytesOf(batches, options)).toString();

export const save = async (path, batches, options) => drain(batches, await createSink(path, options));

export const LAYOUT = { id: 'int64', time: 'time', text: 'text', tags: 'texts', n: 'int32', x: 'float64' };

/** Rows in LAYOUT; what they omit is null. */
export function rowBatch(rows) {
  const columns = Object.keys(LAYOUT).map((name) => [name, rows.map((row) => row[name] ?? null)]);
  return batchOf(LAYOUT, Object.fromEntries(columns));
}

const orNull = (arbitrary) => fc.option(arbitrary, { freq: 6 });

export const anyText = fc.string({
  maxLength: 12,
  unit: fc.oneof(
    fc.constantFrom(...'",\n\r\t\\=+-@\'<&>_ 1a\x1b\x01', '_x0041_'),
    fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }).filter((char) => char !== '\0'),
  ),
});

const anyRow = fc.record(
  {
    id: orNull(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)),
    time: orNull(fc.integer({ min: Date.UTC(1901, 0), max: Date.UTC(9999, 0) })),
    text: orNull(anyText),
    tags: orNull(fc.array(anyText, { maxLength: 3 })),
    n: orNull(fc.integer()),
    x: orNull(fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0)),
  },
  { noNullPrototype: true },
);

/** Rows, and the same as two slices of one batch, whose buffers therefore start part of the way in. */
export const anyResult = fc
  .tuple(fc.array(anyRow, { maxLength: 30, size: 'max' }), fc.nat())
  .map(([rows, at]) => {
    const batch = rowBatch(rows);
    const cut = at % (rows.length + 1);
    return { rows, batches: [batch.slice(0, cut), batch.slice(cut)] };
  });

/** The types that reach a sink from other people's Parquet: SQL for a value, and the value as text. */
export const FOREIGN = {
  flag: ['true', 'true'],
  tiny: ['(-8)::TINYINT', '-8'],
  huge: ['18446744073709551615::UBIGINT', '18446744073709551615'],
  single: ['0.1::FLOAT', '0.1'],
  price: ['(-0.05)::DECIMAL(30, 2)', '-0.05'],
  day: ["DATE '1969-12-31'", '1969-12-31'],
  clock: ["TIME '06:07:08.5'", '06:07:08.500'],
  micros: ["TIMESTAMP '2019-08-01 06:00:00.000123'", '2019-08-01T06:00:00.000123Z'],
  nanos: ["TIMESTAMP_NS '1960-01-01 00:00:00.123456789'", '1960-01-01T00:00:00.123456789Z'],
  blob: ["'hi'::BLOB", 'aGk='],
  point: ["{'user_id': 7::BIGINT, 'at': [1, NULL]}", '{"user_id":"7","at":[1,null]}'],
  pairs: ["MAP {'a': 1}", '[{"key":"a","value":1}]'],
};

/** Has DuckDB write a row of nulls and a row of FOREIGN's values to `path`, with `part` 0 and 1. */
export async function foreignBatches(path) {
  const columns = Object.entries(FOREIGN).map(
    ([name, [sql]]) => `CASE WHEN part = 1 THEN ${sql} END AS ${name}`,
  );
  await query(`COPY (SELECT part, ${columns} FROM range(2) AS parts(part)) TO '${path}'`);
  const batches = [];
  for await (const batch of readParquet(path)) batches.push(batch);
  return batches;
}

/** The rows of a DuckDB table expression in LAYOUT, as `anyResult` gives them. */
export async function rowsIn(source) {
  const rows = await query(`SELECT id, epoch_ms(time) AS time, text, tags, n, x FROM ${source}`);
  return rows.map((row) => ({ ...row, id: row.id && BigInt(row.id), time: row.time && Number(row.time) }));
}
