import assert from "node:assert/strict";
import knex from "knex";

const db = knex({ client: "pg", connection: process.argv[2] });
const migration = {
  up: (db) =>
    db.schema.createTable("note", (table) => {
      table.increments();
      table.string("title", 40).notNullable().unique();
      table.enu("mood", ["sad", "glad"]).defaultTo("glad");
      table.timestamps(true, true);
    }),
  down: (db) => db.schema.dropTable("note"),
};
const config = { migrationSource: { getMigrations: async () => ["notes"], getMigrationName: (name) => name, getMigration: async () => migration } };
assert.deepEqual(await db.migrate.latest(config), [1, ["notes"]]);
assert.deepEqual((await db.migrate.latest(config))[1], []);
await db.schema.alterTable("note", (table) => table.string("title", 80).notNullable().alter());
assert.deepEqual(await db("note").columnInfo("title"), { type: "character varying", maxLength: 80, nullable: false, defaultValue: null });

assert.deepEqual(await db("note").insert({ title: "First" }, ["id", "mood"]), [{ id: 1, mood: "glad" }]);
assert.deepEqual(await db("note").insert({ title: "First", mood: "sad" }, ["id", "mood"]).onConflict("title").merge(), [{ id: 1, mood: "sad" }]);
const followers = await db("player").join("follow", "dst", "vid").groupBy("name").orderBy("name").select("name").count().limit(5);
assert.deepEqual(followers, [{ name: "Bo", count: "1" }, { name: "Cy", count: "2" }]);

await db.migrate.rollback(config);
assert.equal(await db.schema.hasTable("note"), false);
await db.destroy();
