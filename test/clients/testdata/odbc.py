"""Prints what psqlODBC makes of a server that holds shop.sql. The argument is a connection string."""

import datetime
import decimal
import sys

import pyodbc


def show(label, rows, *columns):
    for row in rows.fetchall():
        print(f"{label}:", [getattr(row, c) for c in columns] or list(row))


db = pyodbc.connect(sys.argv[1])
cursor = db.cursor()
show("table", cursor.tables(schema="public"), "table_name", "table_type")
for table in "customer", "purchase":
    show("column", cursor.columns(table, schema="public"), "column_name", "type_name", "column_size", "nullable", "column_def")
    show("primary key", cursor.primaryKeys(table, schema="public"), "column_name", "key_seq", "pk_name")
    show("foreign key", cursor.foreignKeys(foreignTable=table, foreignSchema="public"), "fkcolumn_name", "pktable_name", "pkcolumn_name", "delete_rule")
    show("index", cursor.statistics(table, schema="public"), "index_name", "non_unique", "column_name", "asc_or_desc")
show("row identifier", cursor.rowIdColumns("customer", schema="public"), "column_name")

cursor.execute("CREATE TABLE sample (i int PRIMARY KEY, f float8, n numeric(8, 3), s text, y bytea, d date, t timestamp)")
cursor.executemany("INSERT INTO sample VALUES (?, ?, ?, ?, ?, ?, ?)", [
    (i, i / 4, decimal.Decimal("-12.345"), f"it's {i}" if i else None, bytes([0, i]), datetime.date(2020, 2, 25 + i), datetime.datetime(2021, 3, 4, i, 6, 7))
    for i in range(5)
])
# The driver sets a savepoint for each statement, so the transaction outlives an error.
try:
    cursor.execute("INSERT INTO sample (i) VALUES (?)", 1)
except pyodbc.IntegrityError as error:
    print("error:", error.args[0])
db.commit()
print("deleted:", cursor.execute("DELETE FROM sample WHERE i > ?", 1).rowcount)
db.rollback()
show("row", cursor.execute("SELECT * FROM sample ORDER BY i"))
print("description:", [(name, size, scale, nullable) for name, _, _, size, _, scale, nullable in cursor.description])
db.close()

db = pyodbc.connect(sys.argv[1] + ";UseDeclareFetch=1;Fetch=2", autocommit=True)
show("fetched", db.execute("SELECT i FROM sample WHERE i >= ? ORDER BY i DESC", 0))
db.close()
