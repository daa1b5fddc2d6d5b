# Recursive queries over edges.

query rowsort
WITH RECURSIVE r (v) AS (SELECT vid FROM person WHERE vid = '30' UNION SELECT k.dst FROM r
  JOIN knows k ON k.src = r.v) SELECT v FROM r
----
30
80

query rowsort
WITH RECURSIVE r (v) AS (SELECT dst FROM knows WHERE src = '15' UNION SELECT k.dst FROM knows k, r
  WHERE r.v = k.src) SELECT v FROM r
----
10
20
30
40
50
55
70
80
85
99

query rowsort
WITH RECURSIVE r (v) AS (SELECT src FROM knows WHERE dst = '55' UNION SELECT k.src FROM r
  JOIN knows k ON k.dst = r.v) SELECT v FROM r
----
10
15
20
40
50
70

query
WITH RECURSIVE r (v) AS (SELECT vid FROM person WHERE vid = '60' UNION SELECT k.dst FROM r
  JOIN knows k ON k.src = r.v) SELECT count(*) FROM r
----
1

# The seeds repeat, and hold a NULL and an unknown id.
query rowsort
WITH RECURSIVE r (v) AS (SELECT id FROM shortlist UNION SELECT w.dst FROM r JOIN works_at w ON w.src = r.v)
  SELECT v FROM r
----
10
50
60
77
91
92
99
NULL

# Only over some edges, or through some vertices.
query rowsort
WITH RECURSIVE r (v) AS (SELECT vid FROM person WHERE name = 'Ed' UNION SELECT k.dst FROM r
  JOIN knows k ON k.src = r.v WHERE k.weight > 4) SELECT v FROM r
----
20
40
50

query rowsort
WITH RECURSIVE r (v) AS (SELECT vid FROM person WHERE name = 'Ed' UNION SELECT p.vid FROM r
  JOIN knows k ON k.src = r.v JOIN person p ON p.vid = k.dst AND p.age < 50) SELECT p.name FROM r
  JOIN person p ON p.vid = r.v
----
Ada
Bo
Di
Ed

query rowsort
WITH RECURSIVE r (v) AS (SELECT vid FROM person WHERE name = 'Ed' UNION SELECT b.dst FROM r
  JOIN knows a ON a.src = r.v JOIN works_at b ON b.src = a.dst) SELECT v FROM r
----
40
91

# With a depth, a vertex comes once for each depth; with UNION ALL, once for each walk.
query rowsort
WITH RECURSIVE r (v, depth) AS (SELECT vid, 0 FROM person WHERE vid = '20' UNION SELECT k.dst, depth + 1 FROM r
  JOIN knows k ON k.src = r.v WHERE depth < 4) SELECT v, min(depth), count(*) FROM r GROUP BY v
----
10 | 2 | 3
20 | 0 | 4
30 | 4 | 1
40 | 3 | 2
50 | 1 | 4
55 | 4 | 1
70 | 1 | 4
85 | 2 | 3
99 | 1 | 3

query rowsort
WITH RECURSIVE r (v, depth) AS (SELECT vid, 0 FROM person WHERE vid = '20' UNION ALL SELECT k.dst, depth + 1
  FROM r JOIN knows k ON k.src = r.v WHERE depth < 4) SELECT depth, count(*) FROM r GROUP BY depth
----
0 | 1
1 | 3
2 | 8
3 | 23
4 | 65

query rowsort
WITH RECURSIVE closure AS (SELECT src, dst FROM knows UNION SELECT c.src, k.dst FROM closure c
  JOIN knows k ON k.src = c.dst) SELECT src, count(*) FROM closure GROUP BY src
----
10 | 10
15 | 10
20 | 10
30 | 1
40 | 10
50 | 10
55 | 2
70 | 10
80 | 1

query
WITH RECURSIVE u AS (SELECT src, dst FROM works_at UNION ALL SELECT dst, src
  FROM works_at), r (v) AS (SELECT vid FROM person WHERE vid = '20' UNION SELECT u.dst FROM r
  JOIN u ON u.src = r.v) SELECT v FROM r ORDER BY v
----
20
50
91

# Edges taken in either direction.
query rowsort
WITH RECURSIVE r (v) AS (SELECT vid FROM person WHERE vid = '20'
  UNION SELECT CASE WHEN src = v THEN dst ELSE src END FROM r JOIN works_at ON src = v OR dst = v) SELECT v FROM r
----
20
50
91

query rowsort
SELECT coalesce(p.vid, e.vid), CASE WHEN age > 30 THEN p.vid WHEN salary > 1000 THEN e.vid ELSE c.vid END
  FROM person p FULL JOIN employee e ON e.vid = p.vid LEFT JOIN company c ON c.vid = p.vid
----
10 | 10
20 | NULL
30 | 30
40 | 40
50 | 50
60 | NULL
70 | NULL
80 | 80
85 | NULL
