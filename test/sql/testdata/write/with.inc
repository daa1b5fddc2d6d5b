# WITH queries that write a table t whose key is vid, with the further columns name, which is unique, n and note.
statement ok
INSERT INTO t (vid, name, n) VALUES (1, 'a', 10), (2, 'b', 20), (3, 'c', 30), (4, 'd', 40);
CREATE TABLE log (id bigint, word text)

statement ok INSERT 0 1
WITH moved AS (DELETE FROM t WHERE vid > 2 RETURNING vid, name) INSERT INTO log SELECT * FROM moved WHERE vid = 3

# All parts see the rows as they were before the statement.
query rowsort
WITH u AS (UPDATE t SET n = n + 1 RETURNING vid, n) SELECT t.vid, t.n, u.n, (SELECT sum(n) FROM u) FROM t JOIN u USING (vid)
----
1 | 10 | 11 | 32
2 | 20 | 21 | 32

# A query runs to its end, once, however much of it is read.
query
WITH a AS (INSERT INTO log VALUES (10, 'x'), (11, 'y') RETURNING 'k'), b AS (INSERT INTO log VALUES (12, 'z')) SELECT * FROM a LIMIT 1
----
k

query
WITH a AS (INSERT INTO log VALUES (13, 'x') RETURNING id) SELECT * FROM a WHERE false
----

statement ok DELETE 1
WITH a AS (UPDATE t SET n = n + 1) DELETE FROM log WHERE id = 13

query rowsort
SELECT * FROM log
----
10 | x
11 | y
12 | z
3 | c

# A row changes only once in a statement.
statement ok UPDATE 1
WITH a AS (UPDATE t SET note = 'inner') UPDATE t SET note = 'outer' WHERE vid = 1

statement ok UPDATE 1
WITH a AS (DELETE FROM t WHERE vid = 2 RETURNING vid) UPDATE t SET n = 0 WHERE (SELECT count(*) FROM a) = 1

query
WITH u AS (UPDATE t SET n = 7 WHERE vid = 8 RETURNING *), i AS (INSERT INTO t SELECT 8, 'h', 7 WHERE NOT EXISTS (SELECT FROM u) RETURNING *)
SELECT * FROM u UNION ALL SELECT * FROM i
----
8 | h | 7 | none

query
WITH RECURSIVE r (i) AS (SELECT 20 UNION ALL SELECT i + 1 FROM r WHERE i < 23), w (id) AS (INSERT INTO t SELECT i, i FROM r RETURNING vid) SELECT sum(id) FROM w
----
86

statement error 21000
WITH i AS (INSERT INTO t VALUES (9, 'i') RETURNING vid) INSERT INTO t SELECT vid, 'j' FROM i ON CONFLICT (vid) DO UPDATE SET n = 1
----
message: ON CONFLICT DO UPDATE command cannot affect row a second time

statement error 23505
WITH d AS (DELETE FROM t WHERE vid = 1) INSERT INTO t VALUES (1, 'again')
----
message: duplicate key value violates unique constraint "t_pkey"

statement ok INSERT 0 1
WITH d AS (DELETE FROM t WHERE vid = 1 RETURNING *) INSERT INTO t SELECT vid, 'again' FROM d

statement error 0A000
WITH d AS (DELETE FROM t) SELECT * FROM d
----
message: WITH query "d" does not have a RETURNING clause
position: 41

statement error 0A000
SELECT * FROM (WITH d AS (DELETE FROM t RETURNING *) SELECT * FROM d) s
----
message: WITH clause containing a data-modifying statement must be at the top level
position: 21

statement error 42P19
WITH RECURSIVE d AS (DELETE FROM t WHERE vid IN (SELECT vid FROM d) RETURNING *) SELECT 1
----
message: recursive query "d" must not contain data-modifying statements
position: 16

statement error 22012
WITH d AS (DELETE FROM t) SELECT 1 / (count(*) - count(*)) FROM log
----
message: division by zero

query
SELECT * FROM t ORDER BY vid
----
1 | again | NULL | none
8 | h | 7 | none
20 | 20 | NULL | none
21 | 21 | NULL | none
22 | 22 | NULL | none
23 | 23 | NULL | none
