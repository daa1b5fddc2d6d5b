import asyncio
import sys

import asyncpg


async def use(conn):
    rows = await conn.fetch("SELECT name FROM follow JOIN player ON vid = dst WHERE src = $1 ORDER BY 1", "p1")
    assert [row["name"] for row in rows] == ["Bo", "Cy"]
    await conn.execute("CREATE TYPE mood AS ENUM ('sad', 'glad')")
    assert tuple(await conn.fetchrow("SELECT $1::int8[], $2::mood[]", [1, None], ["glad"])) == ([1, None], ["glad"])

    try:
        await conn.executemany("INSERT INTO player VALUES ($1, 'New')", [("n1",), ("p1",)])
        raise AssertionError("a duplicate key was accepted")
    except asyncpg.UniqueViolationError:
        assert await conn.fetchval("SELECT count(*) FROM player") == 3
    assert await conn.copy_records_to_table("player", records=[(f"c{i}", "Copied", i) for i in range(100)]) == "COPY 100"
    async with conn.transaction():
        cursor = await conn.cursor("SELECT age FROM player WHERE name = $1 ORDER BY age", "Copied")
        await cursor.forward(10)
        assert [row["age"] for row in await cursor.fetch(2)] == [10, 11]

    everything = "SELECT * FROM player WHERE vid = 'p1'"
    assert len(await conn.fetchrow(everything)) == 3
    await conn.execute("ALTER TABLE player ADD team text")
    assert len(await conn.fetchrow(everything)) == 4
    try:
        await conn.execute("SELECT pg_sleep(60)", timeout=0.1)
        raise AssertionError("the sleep was not cancelled")
    except asyncio.TimeoutError:
        assert await conn.fetchval("SELECT 1") == 1


async def main():
    async with asyncpg.create_pool(sys.argv[1], min_size=1, max_size=1) as pool:
        async with pool.acquire() as conn:
            await use(conn)
            await conn.execute("SET application_name = 'used'")
        assert await pool.fetchval("SHOW application_name") == ""


asyncio.run(main())
