import assert from "node:assert/strict";
import pg from "pg";

const pool = new pg.Pool({ connectionString: process.argv[2], statement_timeout: 60000 });
const followed = { name: "followed", text: "SELECT name, age FROM follow JOIN player ON vid = dst WHERE src = $1 ORDER BY 1" };
assert.deepEqual((await pool.query(followed, ["p1"])).rows, [{ name: "Bo", age: 28 }, { name: "Cy", age: null }]);
assert.deepEqual((await pool.query(followed, ["p3"])).rows, []);

const values = [new Date(Date.UTC(2020, 0, 2)), ["a,b", null], { a: [1] }, Buffer.from([0, 255]), true];
const echoed = await pool.query({ text: "SELECT $1::timestamptz, $2::text[], $3::jsonb, $4::bytea, $5::bool", values, rowMode: "array" });
assert.deepEqual(echoed.rows, [values]);

const results = await pool.query("UPDATE follow SET degree = 1 WHERE src = 'p1'; SHOW statement_timeout");
assert.deepEqual([results[0].rowCount, results[1].rows], [2, [{ statement_timeout: "1min" }]]);
await assert.rejects(pool.query("DELETE FROM follow; SELECT 1 / (count(*) * 0) FROM player"), { code: "22012" });
assert.deepEqual((await pool.query("SELECT count(*) FROM follow")).rows, [{ count: "3" }]);
await pool.end();
