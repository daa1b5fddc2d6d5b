import datetime
import decimal
import io
import sys

import psycopg2
import psycopg2.errors
import psycopg2.extras

conn = psycopg2.connect(sys.argv[1])
cur = conn.cursor()
cur.execute("SELECT name, degree FROM follow JOIN player ON vid = dst WHERE src = %s ORDER BY 1", ("p1",))
assert cur.fetchall() == [("Bo", 90), ("Cy", 75)]
assert [c.name for c in cur.description] == ["name", "degree"]

values = ("it's \\ é", decimal.Decimal("1.50"), datetime.date(2020, 2, 29), datetime.timedelta(days=1, seconds=2), [1, None], None)
cur.execute("SELECT %s, %s, %s, %s, %s, %s", values)
assert cur.fetchone() == values
cur.execute("SELECT %s, %s::jsonb", (b"\0\xff", psycopg2.extras.Json({"a": [1]})))
blob, document = cur.fetchone()
assert (bytes(blob), document) == (b"\0\xff", {"a": [1]})

psycopg2.extras.execute_values(cur, "INSERT INTO player VALUES %s", [(f"n{i}", "New", i) for i in range(250)])
cur.copy_from(io.StringIO("c1\tCopied\t\\N\n"), "player")
conn.commit()
with conn.cursor("named") as named:
    named.itersize = 100
    named.execute("SELECT age FROM player WHERE name = 'New' ORDER BY age")
    assert [age for (age,) in named] == list(range(250))

cur.execute("DELETE FROM player WHERE name = 'New'")
assert cur.rowcount == 250
try:
    cur.execute("INSERT INTO player VALUES ('p1', 'Again')")
    raise AssertionError("a duplicate key was accepted")
except psycopg2.errors.UniqueViolation as error:
    assert error.diag.table_name == "player"
conn.rollback()
cur.execute("SELECT count(*) FROM player")
assert cur.fetchone() == (254,)
