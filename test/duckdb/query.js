// Runs each argument as a statement of DuckDB's, and prints the rows with bars between the values.
// @ts-check
import { DuckDBInstance } from "@duckdb/node-api";

const instance = await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false", threads: "1" });
const connection = await instance.connect();
for (const sql of process.argv.slice(2)) {
  const result = await connection.runAndReadAll(sql);
  if (!sql.startsWith("SELECT")) continue;
  for (const row of result.getRows()) console.log(row.join("|"));
}
