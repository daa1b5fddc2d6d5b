import datetime
import decimal
import sys
import uuid

import psycopg
from psycopg.types import TypeInfo

with psycopg.connect(sys.argv[1], autocommit=True) as conn:
    for _ in range(8):  # it prepares from the sixth time
        rows = conn.execute("SELECT name FROM follow JOIN player ON vid = dst WHERE src = %s AND degree > %s", ("p1", 80))
        assert rows.fetchall() == [("Bo",)]

    moment = datetime.datetime(2020, 1, 2, 3, 4, 5, 6, datetime.timezone.utc)
    values = (2**40, 1.5, decimal.Decimal("-0.010"), moment, uuid.UUID(int=7), b"\0", [1, 2], True)
    for mark in ("%t", "%b"):
        for binary in (False, True):
            assert conn.execute("SELECT " + ", ".join([mark] * len(values)), values, binary=binary).fetchone() == values

    with conn.pipeline(), conn.cursor() as cur:
        cur.executemany("INSERT INTO player VALUES (%s, 'New', %s)", [(f"n{i}", i) for i in range(50)])
    with conn.cursor().copy("COPY player FROM STDIN (FORMAT binary)") as copy:
        copy.set_types(["text", "text", "int4"])
        copy.write_row(("c1", "Copied", None))
    try:
        with conn.cursor().copy("COPY player FROM STDIN") as copy:
            copy.write_row(("c2", "Abandoned", 1))
            raise KeyError
    except (KeyError, psycopg.errors.QueryCanceled):
        pass
    with conn.transaction():
        with conn.transaction(force_rollback=True):
            conn.execute("DELETE FROM player")
        with conn.cursor("named") as named:
            named.execute("SELECT vid FROM player WHERE name <> %s ORDER BY vid", ("New",))
            assert named.fetchmany(2) == [("c1",), ("p1",)]
            assert named.fetchall() == [("p2",), ("p3",)]
    assert conn.execute("SELECT count(*) FROM player").fetchone() == (54,)
    info = TypeInfo.fetch(conn, "int8")
    assert (info.oid, info.array_oid) == (20, 1016)
