import assert from "node:assert/strict";
import postgres from "postgres";

const sql = postgres(process.argv[2]);
const names = await sql`SELECT name FROM follow JOIN player ON vid = dst WHERE src = ${"p1"} AND degree = ANY(${[75, 90]}) ORDER BY 1`;
assert.deepEqual([...names], [{ name: "Bo" }, { name: "Cy" }]);

const added = Array.from({ length: 25 }, (_, age) => ({ vid: `n${age}`, name: "New", age }));
await sql.begin(async (sql) => {
  assert.equal((await sql`INSERT INTO player ${sql(added)}`).count, 25);
  await assert.rejects(sql.savepoint((sql) => sql`INSERT INTO player ${sql(added[0])}`), { code: "23505" });
});
const sizes = [];
for await (const rows of sql`SELECT * FROM player`.cursor(10)) {
  sizes.push(rows.length);
}
assert.deepEqual(sizes, [10, 10, 8]);

const heard = new Promise((resolve) => sql.listen("news", resolve, () => sql.notify("news", "hello")));
assert.equal(await heard, "hello");
await sql.end();
