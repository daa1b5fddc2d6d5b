// @ts-check
// Runs Kuzu or DuckDB in this process for the Go program in the folder above.
// A request is a line of JSON: a verb and its arguments. A fault ends the process.
import { createInterface } from "node:readline";

/** @typedef {number | string} Vid */
/** @typedef {(number | bigint | string | null)[]} Row */
/** @typedef {(vids: Vid[]) => Row[] | Promise<Row[]>} Statement */
/**
 * @typedef {object} Peer
 * @property {(text: string) => Promise<void>} run
 * @property {(text: string) => Promise<Statement>} prepare
 */

/** @type {Peer} */
let peer;
/** @type {Statement} The one prepared last. */
let statement;
let textVIDs = false;

/**
 * @param {string[]} request
 * @returns {Promise<{rows?: string[], nanoseconds?: number}>}
 */
async function reply([verb, ...args]) {
  switch (verb) {
    case "open":
      peer = await (await import(`./${args[0].toLowerCase()}.js`)).open();
      return {};
    case "load":
      textVIDs = args[0] === "text";
      for (const text of args.slice(1)) {
        await peer.run(text);
      }
      return {};
    case "prepare":
      statement = await peer.prepare(args[0]);
      return {};
    case "execute": {
      const vids = textVIDs ? args : args.map(Number);
      const began = process.hrtime.bigint();
      const rows = await statement(vids);
      const nanoseconds = Number(process.hrtime.bigint() - began);
      return { rows: rows.map((row) => row.join("|")), nanoseconds };
    }
    default:
      throw new Error(`unknown request ${verb}`);
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  console.log(JSON.stringify(await reply(JSON.parse(line))));
}
