// Prints the user that pg logs in as, or why it cannot.
import pg from "pg";

const pool = new pg.Pool({ connectionString: process.argv[2] });
console.log(await pool.query("SELECT current_user").then(result => result.rows[0].current_user, error => error.message));
await pool.end();
