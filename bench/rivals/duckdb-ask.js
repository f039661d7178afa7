// A question of the store's Parquet files, put to DuckDB as a whole command. In the SQL they are the table `tweets`.
//
//   node duckdb-ask.js <store> <SQL> <out.csv>
import { DuckDBInstance } from '@duckdb/node-api';

const [store, sql, output] = process.argv.slice(2);
const connection = await (await DuckDBInstance.create()).connect();
await connection.run(
  `COPY (WITH tweets AS (FROM read_parquet('${store}/tweets/**/*.parquet', hive_partitioning = false)) ${sql}) TO '${output}'`,
);
