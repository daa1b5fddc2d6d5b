// @ts-check
import kuzu from "kuzu";

/** @returns {Promise<import("./main.js").Peer>} */
export async function open() {
  const connection = new kuzu.Connection(new kuzu.Database(":memory:"));
  await connection.init();

  /**
   * @param {import("kuzu").QueryResult | import("kuzu").QueryResult[]} results of one statement
   * @returns {import("./main.js").Row[]}
   */
  function rowsOf(results) {
    const [result] = [results].flat();
    const rows = result.getAllSync().map(Object.values);
    result.close();
    return rows;
  }

  return {
    async run(cypher) {
      rowsOf(connection.querySync(cypher));
    },

    async prepare(cypher) {
      const prepared = connection.prepareSync(cypher);
      if (!prepared.isSuccess()) {
        throw new Error(prepared.getErrorMessage());
      }
      return (vids) => rowsOf(connection.executeSync(prepared, Object.fromEntries(vids.map((vid, i) => [i + 1, vid]))));
    },
  };
}
