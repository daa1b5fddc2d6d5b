// @ts-check
import { BIGINT, DuckDBInstance, VARCHAR } from "@duckdb/node-api";

/** @returns {Promise<import("./main.js").Peer>} */
export async function open() {
  const connection = await (await DuckDBInstance.create(":memory:")).connect();
  let vid = /** @type {import("@duckdb/node-api").DuckDBType} */ (BIGINT);
  return {
    // Edges sorted by src let a hop skip all row groups but one.
    async load(personCSV, followCSV, textVIDs) {
      vid = textVIDs ? VARCHAR : BIGINT;
      await connection.run(
        `CREATE TABLE person AS FROM read_csv($1, header = false,
          columns = {vid: '${vid}', name: 'VARCHAR', age: 'INTEGER', country: 'VARCHAR'}) ORDER BY vid`,
        [personCSV],
      );
      await connection.run(
        `CREATE TABLE follow AS FROM read_csv($1, header = false,
          columns = {src: '${vid}', dst: '${vid}', weight: 'INTEGER', since: 'DATE'}) ORDER BY src`,
        [followCSV],
      );
    },

    async prepare(sql) {
      const prepared = await connection.prepare(sql);
      return async (vids) => {
        // A parameter of another type than its column would have the column cast.
        vids.forEach((value, i) => prepared.bindValue(i + 1, typeof value === "number" ? BigInt(value) : value, vid));
        return /** @type {import("./main.js").Row[]} */ ((await prepared.runAndReadAll()).getRows());
      };
    },
  };
}
