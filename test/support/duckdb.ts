// DuckDB is the independent reader of what we write.
import { DuckDBInstance } from '@duckdb/node-api';

/** Rows as JSON-like objects: 64-bit integers and times are strings. */
export async function query(sql) {
  const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  try {
    return (await connection.runAndReadAll(sql)).getRowObjectsJson();
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}

export const tweetsIn = (store) => `read_parquet('${store}/tweets/**/*.parquet', hive_partitioning = false)`;
