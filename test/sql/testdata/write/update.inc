# UPDATE, DELETE and TRUNCATE of a table t whose key is vid, with the further columns name, n and note.
statement ok INSERT 0 4
INSERT INTO t (vid, name, n) VALUES (1, 'a', 10), (2, 'b', 20), (3, 'c', NULL), (4, 'd', 40)

statement ok
CREATE TABLE s (id int, delta int, word text);
INSERT INTO s VALUES (1, 1, 'one'), (2, 2, 'two'), (2, 2, 'two'), (9, 9, 'nine')

statement ok UPDATE 1
UPDATE t SET n = n + 1 WHERE vid = 1

statement ok UPDATE 0
UPDATE t SET n = 0 WHERE vid = 99

statement ok UPDATE 0
UPDATE t SET n = 0 WHERE false

query names types rowsort
UPDATE t AS x SET n = x.n * 2, note = name || n WHERE n > 10 RETURNING x.vid, n, note, n + 1 AS next, 'k'
----
vid | n | note | next | ?column?
int8 | int4 | text | int4 | text
1 | 22 | a11 | 23 | k
2 | 40 | b20 | 41 | k
4 | 80 | d40 | 81 | k

# A row that the join finds twice changes once.
statement ok UPDATE 2
UPDATE t SET n = n + delta FROM s WHERE s.id = t.vid

query names rowsort
UPDATE t SET note = word FROM s WHERE s.id = t.vid RETURNING t.vid, note, s.*, (SELECT max(n) + delta FROM t)
----
vid | note | id | delta | word | ?column?
1 | one | 1 | 1 | one | 81
2 | two | 2 | 2 | two | 82

query rowsort
UPDATE t SET n = o.n FROM t o WHERE o.vid = t.vid + 1 RETURNING t.vid, t.n, o.vid, o.name
----
1 | 42 | 2 | b
2 | NULL | 3 | c
3 | 80 | 4 | d

query rowsort
UPDATE t SET (n, note) = (7, DEFAULT), name = upper(name) WHERE vid IN (1, 2) RETURNING vid, name, n, note
----
1 | A | 7 | none
2 | B | 7 | none

query rowsort
UPDATE t SET (n, note) = (SELECT DISTINCT delta, word FROM s WHERE id = vid) RETURNING vid, n, note
----
1 | 1 | one
2 | 2 | two
3 | NULL | NULL
4 | NULL | NULL

query rowsort
UPDATE t SET (n, note) = ROW('5', name) WHERE NOT EXISTS (SELECT FROM s WHERE id = vid) RETURNING vid, n, note
----
3 | 5 | c
4 | 5 | d

query rowsort
WITH top AS (SELECT max(n) AS most FROM t) UPDATE t SET n = most - n, vid = vid FROM top RETURNING vid, n, most
----
1 | 4 | 5
2 | 3 | 5
3 | 0 | 5
4 | 0 | 5

statement error 21000
UPDATE t SET (n, note) = (SELECT delta, word FROM s WHERE id = vid)
----
message: more than one row returned by a subquery used as an expression

statement error 42601
UPDATE t SET (n, note) = (1, 'a', 2)
----
message: number of columns does not match number of values
position: 26

statement error 42601
UPDATE t SET (n, note) = (SELECT 1)
----
message: number of columns does not match number of values
position: 26

statement error 0A000
UPDATE t SET (n) = (1)
----
message: source for a multiple-column UPDATE item must be a sub-SELECT or ROW() expression
position: 21

statement error 42601
UPDATE t SET n = 1, n = 2
----
message: multiple assignments to same column "n"

statement error 42703
UPDATE t SET nope = 1
----
message: column "nope" of relation "t" does not exist
position: 14

statement error 42804
UPDATE t SET n = name
----
message: column "n" is of type integer but expression is of type text
position: 18

statement error 22P02
UPDATE t SET n = 'x'
----
message: invalid input syntax for type integer: "x"
position: 18

statement error 42803
UPDATE t SET n = max(n)
----
message: aggregate functions are not allowed in UPDATE
position: 18

statement error 42803
UPDATE t SET n = 1 RETURNING count(*)
----
message: aggregate functions are not allowed in RETURNING
position: 30

statement error 42712
UPDATE t SET n = 1 FROM t
----
message: table name "t" specified more than once

statement error 23502
UPDATE t SET name = NULL WHERE vid = 2
----
message: null value in column "name" of relation "t" violates not-null constraint

statement error 23505
UPDATE t SET name = 'c' WHERE vid = 2
----
message: duplicate key value violates unique constraint "t_name_key"

statement error 22012
UPDATE t SET n = 1 / (vid - 3)
----
message: division by zero

statement error 22012
UPDATE t SET n = 1 RETURNING 1 / (vid - 3)
----
message: division by zero

query
SELECT vid, name, n, note FROM t ORDER BY vid
----
1 | A | 4 | one
2 | B | 3 | two
3 | c | 0 | c
4 | d | 0 | d

query names rowsort
DELETE FROM t x USING s WHERE s.id = x.vid RETURNING x.vid, name, word
----
vid | name | word
1 | A | one
2 | B | two

statement ok DELETE 0
DELETE FROM t WHERE vid = 1

statement ok INSERT 0 1
INSERT INTO t (vid, name) VALUES (1, 'A')

statement ok DELETE 2
DELETE FROM t WHERE n < (SELECT max(n) + 1 FROM t) AND vid IN (SELECT delta + 2 FROM s)

query
SELECT vid, name, n, note FROM t ORDER BY vid
----
1 | A | NULL | none

statement ok INSERT 0 5000
INSERT INTO t (vid, name, n) SELECT i, 'v' || i, i FROM generate_series(10, 5009) i

statement ok UPDATE 1666
UPDATE t SET n = -n WHERE vid % 3 = 0

statement ok DELETE 1000
DELETE FROM t WHERE vid % 5 = 0

query
SELECT count(*), sum(n), sum(vid) FROM t
----
4001 | 3346676 | 10040001

explain
UPDATE t SET n = 0 WHERE vid = 11
----
has Lookup | Expand
lacks Scan

explain
DELETE FROM t WHERE name = 'v11'
----
has Index Lookup

statement ok
BEGIN;
TRUNCATE t, s, t;
INSERT INTO t (vid, name) VALUES (1, 'A')

query
SELECT count(*), (SELECT count(*) FROM s) FROM t
----
1 | 0

statement ok
ROLLBACK

statement ok DELETE 4001
DELETE FROM t

statement ok TRUNCATE TABLE
TRUNCATE s

query
SELECT count(*), (SELECT count(*) FROM s) FROM t
----
0 | 0

statement error 42P01
TRUNCATE nope
----
message: relation "nope" does not exist
