# ON CONFLICT on a table t whose key is vid, with the further columns name, which is unique, n and note.
statement ok
INSERT INTO t (vid, name, n) VALUES (1, 'a', 10), (2, 'b', 20)

statement ok INSERT 0 2
INSERT INTO t (vid, name) VALUES (1, 'x'), (3, 'a'), (4, 'd'), (4, 'e'), (5, 'd'), (5, 'e') ON CONFLICT DO NOTHING

query
SELECT * FROM t ORDER BY vid
----
1 | a | 10 | none
2 | b | 20 | none
4 | d | NULL | none
5 | e | NULL | none

query
INSERT INTO t (vid, name) VALUES (1, 'x'), (6, 'f') ON CONFLICT (vid) DO NOTHING RETURNING *
----
6 | f | NULL | none

statement error 23505
INSERT INTO t (vid, name) VALUES (7, 'a') ON CONFLICT (vid) DO NOTHING
----
message: duplicate key value violates unique constraint "t_name_key"
detail: Key (name)=(a) already exists.

statement ok INSERT 0 0
INSERT INTO t (vid, name) VALUES (7, 'a') ON CONFLICT ON CONSTRAINT t_name_key DO NOTHING

# Rows come back in the order in which they were proposed.
query
INSERT INTO t (vid, name, n) VALUES (8, 'h', 1), (2, 'B', 2), (7, 'g', 3), (1, 'A', 4)
ON CONFLICT (vid) DO UPDATE SET n = t.n + excluded.n, name = excluded.name RETURNING *
----
8 | h | 1 | none
2 | B | 22 | none
7 | g | 3 | none
1 | A | 14 | none

query
INSERT INTO t AS old (vid, name, n) VALUES (90, 'A', 1), (91, 'B', 100)
ON CONFLICT (name) WHERE n > 0 DO UPDATE SET (n, note) = (excluded.n, DEFAULT) WHERE excluded.n > old.n RETURNING *
----
2 | B | 100 | none

query
INSERT INTO t VALUES (1, 'z', 5, 'w') ON CONFLICT ON CONSTRAINT t_pkey DO UPDATE SET (vid, name, n, note) = ROW(excluded.*) RETURNING *
----
1 | z | 5 | w

query
INSERT INTO t (vid, name) VALUES (1, 'y') ON CONFLICT ((vid)) DO UPDATE
SET n = (SELECT count(*) FROM t o WHERE o.vid > excluded.vid), note = excluded::text
WHERE EXISTS (SELECT FROM t o WHERE o.vid = t.vid + 1) RETURNING *
----
1 | z | 6 | (1,y,,none)

statement error 21000
INSERT INTO t (vid, name) VALUES (1, 'p'), (1, 'q') ON CONFLICT (vid) DO UPDATE SET n = 0
----
message: ON CONFLICT DO UPDATE command cannot affect row a second time

statement error 21000
INSERT INTO t (vid, name) VALUES (50, 'p'), (50, 'q') ON CONFLICT (vid) DO UPDATE SET n = 0
----
message: ON CONFLICT DO UPDATE command cannot affect row a second time

# A row that the condition passes over has not been affected.
statement ok INSERT 0 1
INSERT INTO t (vid, name) VALUES (1, 'p'), (1, 'q') ON CONFLICT (vid) DO UPDATE SET n = 0 WHERE excluded.name = 'q'

statement error 23505
INSERT INTO t (vid, name) VALUES (1, 'p') ON CONFLICT (vid) DO UPDATE SET name = 'B'
----
message: duplicate key value violates unique constraint "t_name_key"
detail: Key (name)=(B) already exists.

statement error 23502
INSERT INTO t (vid, name) VALUES (1, NULL) ON CONFLICT DO NOTHING
----
message: null value in column "name" of relation "t" violates not-null constraint
detail: Failing row contains (1, null, null, none).

statement error 23502
INSERT INTO t (vid, name) VALUES (1, 'p') ON CONFLICT (vid) DO UPDATE SET name = NULL
----
message: null value in column "name" of relation "t" violates not-null constraint
detail: Failing row contains (1, null, 0, (1,y,,none)).

statement error 42601
INSERT INTO t (vid, name) VALUES (1, 'p') ON CONFLICT DO UPDATE SET n = 0
----
message: ON CONFLICT DO UPDATE requires inference specification or constraint name
position: 43

statement error 42P10
INSERT INTO t (vid, name) VALUES (1, 'p') ON CONFLICT (n) DO NOTHING
----
message: there is no unique or exclusion constraint matching the ON CONFLICT specification

statement error 42P10
INSERT INTO t (vid, name) VALUES (1, 'p') ON CONFLICT (vid, name) DO NOTHING
----
message: there is no unique or exclusion constraint matching the ON CONFLICT specification

statement error 42P10
INSERT INTO t (vid, name) VALUES (1, 'p') ON CONFLICT (lower(name)) DO NOTHING
----
message: there is no unique or exclusion constraint matching the ON CONFLICT specification

statement error 42703
INSERT INTO t (vid, name) VALUES (1, 'p') ON CONFLICT (nope) DO NOTHING
----
message: column "nope" does not exist
position: 55

statement error 42P10
INSERT INTO t (vid, name) VALUES (1, 'p') ON CONFLICT (vid DESC) DO NOTHING
----
message: ASC/DESC is not allowed in ON CONFLICT clause
position: 55

statement error 42704
INSERT INTO t (vid, name) VALUES (1, 'p') ON CONFLICT ON CONSTRAINT nope DO NOTHING
----
message: constraint "nope" for table "t" does not exist

statement error 42702
INSERT INTO t (vid, name) VALUES (1, 'p') ON CONFLICT (vid) DO UPDATE SET n = n + 1
----
message: column reference "n" is ambiguous
position: 79

statement ok INSERT 0 2997
INSERT INTO t (vid, name, n) SELECT i, 'v' || i, i FROM generate_series(1, 6000, 2) i ON CONFLICT DO NOTHING

statement ok INSERT 0 2000
INSERT INTO t (vid, name, n) SELECT i, 'w' || i, i FROM generate_series(1, 6000, 3) i ON CONFLICT (vid) DO UPDATE SET n = -excluded.n

query
SELECT count(*), sum(n), count(*) FILTER (WHERE name LIKE 'w%') FROM t
----
4003 | 6005088 | 999
