"""Prints the user that a driver logs in as, or why it cannot. Arguments: module, URL."""

import asyncio
import importlib
import sys

driver = importlib.import_module(sys.argv[1])


async def asyncpg_user(url: str) -> str:
    conn = await driver.connect(url)
    user = await conn.fetchval("SELECT current_user")
    await conn.close()
    return user


def libpq_user(url: str) -> str:
    cursor = driver.connect(url).cursor()
    cursor.execute("SELECT current_user")
    return cursor.fetchone()[0]


is_asyncpg = sys.argv[1] == "asyncpg"
try:
    print(asyncio.run(asyncpg_user(sys.argv[2])) if is_asyncpg else libpq_user(sys.argv[2]))
except driver.InvalidPasswordError if is_asyncpg else driver.OperationalError as error:
    print(error)
