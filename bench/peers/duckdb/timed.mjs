// Usage: timed.mjs THREADS STATEMENT
// Runs one COPY statement, and prints the rows it wrote and the seconds it took, without Node's start-up.
import { DuckDBInstance } from "@duckdb/node-api";

const [threads, statement] = process.argv.slice(2);
const instance = await DuckDBInstance.create(":memory:", { threads, autoinstall_known_extensions: "false" });
const connection = await instance.connect();
const start = performance.now();
const result = await connection.runAndReadAll(statement);
const seconds = (performance.now() - start) / 1000;
console.log(`${result.getRows()[0][0]} ${seconds}`);
