// Prints the rows of a table in a data folder's last checkpoint, with bars between the values.
//
//     node read.js FOLDER SPACE TABLE
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromIPC, Type } from "apache-arrow";

const [folder, spaceName, tableName] = process.argv.slice(2);

const readSealed = (name) => JSON.parse(readFileSync(join(folder, name), "utf8").split("\n").slice(1, -2).join("\n"));
const readArrow = (entry) => tableFromIPC(readFileSync(join(folder, entry.file)));

const space = readSealed("EDGEWIRE").spaces.find((s) => s.name === spaceName);
const manifest = readSealed(`${space.oid}.manifest`);
const pages = new Map((manifest.vid_pages ?? []).map((page) => [page.number, readArrow(page.vids).getChild("vid")]));
const vid = (id) => pages.get(id >>> 16).get(id & 0xffff);

for (const run of manifest.tables.find((t) => t.name === tableName).runs) {
  const rows = readArrow(run.rows);
  const deleted = new Set(run.deleted ? readArrow(run.deleted).getChild("deleted") : []);
  const columns = rows.schema.fields.map(({ type }, i) => {
    const values = rows.getChildAt(i);
    const isVertex = type.typeId === Type.Int && !type.isSigned;
    return (row) => (isVertex ? vid(values.get(row)) : values.get(row));
  });
  for (const c of JSON.parse(rows.schema.metadata.get("edgewire.computed"))) {
    const float = c.float_bits && new Float64Array(BigUint64Array.of(BigInt(c.float_bits)).buffer)[0];
    const constant = c.bytes ? Buffer.from(c.bytes, "base64").toString() : (float ?? c.int);
    columns.splice(c.index, 0, (row) => (c.counts ? BigInt(c.int) + BigInt(row) : constant));
  }
  for (let row = 0; row < rows.numRows; row++) {
    if (!deleted.has(row)) console.log(columns.map((column) => column(row) ?? "null").join("|"));
  }
}
