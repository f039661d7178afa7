// What one would do without oldnews: DuckDB copies a CSV to Parquet, with the compression that the store uses.
//
//   node duckdb-csv.js <in.csv> <out.parquet>
import { DuckDBInstance } from '@duckdb/node-api';

const [input, output] = process.argv.slice(2);
const connection = await (await DuckDBInstance.create()).connect();
const result = await connection.runAndReadAll(
  `COPY (FROM read_csv('${input}', quote = '"', escape = '"')) TO '${output}' (FORMAT parquet, COMPRESSION zstd)`,
);
console.log(JSON.stringify({ tweets: Number(result.getRows()[0][0]) }));
