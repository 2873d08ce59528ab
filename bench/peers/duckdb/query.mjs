// Runs each argument as an SQL statement, and prints the rows of the last as JSON lines.
import { DuckDBInstance } from "@duckdb/node-api";

const instance = await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" });
const connection = await instance.connect();
const statements = process.argv.slice(2);
const query = statements.pop();
for (const statement of statements) await connection.run(statement);
const result = await connection.runAndReadAll(`SELECT to_json(whole_row)::VARCHAR FROM (${query}) AS whole_row`);
process.stdout.write(result.getRows().map(([json]) => json + "\n").join(""));
