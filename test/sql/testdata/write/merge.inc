# MERGE into a table t whose key is vid, with the further columns name, which is unique, n and note.
statement ok
INSERT INTO t (vid, name, n) VALUES (1, 'a', 10), (2, 'b', 20), (3, 'c', 30), (4, 'd', 40);
CREATE TABLE s (id int, delta int);
INSERT INTO s VALUES (1, 5), (2, -20), (3, 0), (5, 50), (6, -1), (NULL, -1)

statement ok MERGE 3
MERGE INTO t USING s ON vid = id
WHEN MATCHED AND delta = 0 THEN DO NOTHING
WHEN MATCHED AND n + delta = 0 THEN DELETE
WHEN MATCHED THEN UPDATE SET n = n + 100 / delta, note = 'merged'
WHEN NOT MATCHED AND delta > 0 THEN INSERT (vid, name, n) VALUES (id, 'new' || id, delta)

query
SELECT * FROM t ORDER BY vid
----
1 | a | 30 | merged
3 | c | 30 | none
4 | d | 40 | none
5 | new5 | 50 | none

statement ok MERGE 1
MERGE INTO t x USING (VALUES (1, 'q'), (9, 'r')) v (id, word) ON x.vid = v.id WHEN NOT MATCHED THEN INSERT VALUES (id, word, (SELECT max(n) FROM t), DEFAULT)

statement ok MERGE 1
WITH big AS (SELECT * FROM s WHERE delta > 0) MERGE INTO t USING big ON vid = id
WHEN MATCHED AND EXISTS (SELECT FROM s WHERE s.delta = t.n) THEN UPDATE SET (n, note) = (SELECT -delta, name)

statement ok MERGE 1
MERGE INTO t USING s JOIN s AS o ON o.id = s.id + 1 ON vid = o.id WHEN MATCHED THEN DELETE

statement ok MERGE 0
MERGE INTO t USING s ON false WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN DO NOTHING

query
SELECT * FROM t ORDER BY vid
----
1 | a | 30 | merged
4 | d | 40 | none
5 | new5 | -50 | new5
9 | r | 50 | none

statement error 21000
MERGE INTO t USING s ON vid = 1 WHEN MATCHED THEN UPDATE SET n = 0
----
message: MERGE command cannot affect row a second time

statement ok MERGE 1
MERGE INTO t USING s ON vid = 1 WHEN MATCHED AND id = 5 THEN UPDATE SET n = 0

statement error 23505
MERGE INTO t USING s ON vid = id WHEN NOT MATCHED AND id > 0 THEN INSERT VALUES (77, 'n' || id)
----
message: duplicate key value violates unique constraint "t_pkey"
detail: Key (vid)=(77) already exists.

statement error 23502
MERGE INTO t USING s ON vid = id WHEN NOT MATCHED THEN INSERT DEFAULT VALUES

statement error 42P01
MERGE INTO t USING s ON vid = id WHEN NOT MATCHED THEN INSERT VALUES (t.vid)
----
message: invalid reference to FROM-clause entry for table "t"
position: 71

statement error 42601
MERGE INTO t USING s ON vid = id WHEN MATCHED THEN DELETE WHEN MATCHED AND n > 0 THEN DO NOTHING
----
message: unreachable WHEN clause specified after unconditional WHEN clause

statement error 42712
MERGE INTO t USING t ON true WHEN MATCHED THEN DELETE
----
message: name "t" specified more than once

statement error 42803
MERGE INTO t USING s ON vid = id WHEN MATCHED AND sum(n) > 0 THEN DELETE
----
message: aggregate functions are not allowed in MERGE WHEN conditions
position: 51

statement ok MERGE 5000
MERGE INTO t USING generate_series(1, 5000) i ON vid = i
WHEN MATCHED THEN UPDATE SET n = i WHEN NOT MATCHED THEN INSERT VALUES (i, 'g' || i, -i)

statement ok MERGE 3001
MERGE INTO t USING generate_series(4000, 7000) i ON vid = i
WHEN MATCHED AND i % 2 = 0 THEN DELETE WHEN MATCHED THEN UPDATE SET n = 0 WHEN NOT MATCHED THEN INSERT VALUES (i, 'g' || i, 1)

query
SELECT count(*), sum(n), sum(vid) FROM t
----
6499 | -7995962 | 22249000
