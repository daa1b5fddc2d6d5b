// @ts-check
import { DuckDBInstance } from "@duckdb/node-api";

/** @returns {Promise<import("./main.js").Peer>} */
export async function open() {
  const connection = await (await DuckDBInstance.create(":memory:")).connect();
  return {
    async run(sql) {
      await connection.run(sql);
    },

    async prepare(sql) {
      const prepared = await connection.prepare(sql);
      return async (vids) => {
        // A parameter of another type than its column would have the column cast.
        vids.forEach((vid, i) => (typeof vid === "number" ? prepared.bindBigInt(i + 1, BigInt(vid)) : prepared.bindVarchar(i + 1, vid)));
        return /** @type {import("./main.js").Row[]} */ ((await prepared.runAndReadAll()).getRows());
      };
    },
  };
}
