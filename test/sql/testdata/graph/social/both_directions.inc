# Edges taken as undirected, and other set operations on VIDs.

query rowsort
SELECT dst FROM knows WHERE src = '50' UNION SELECT src FROM knows WHERE dst = '50'
----
10
15
20
40
70

query rowsort
SELECT dst FROM knows WHERE src = '10' UNION ALL SELECT src FROM knows WHERE dst = '10'
----
10
10
10
10
40
50
70

query rowsort
SELECT dst FROM knows WHERE src = '50' INTERSECT SELECT src FROM knows WHERE dst = '50'
----
20
70

query rowsort
SELECT dst FROM knows WHERE src = '50' EXCEPT ALL SELECT src FROM knows WHERE dst = '50'
----
10
20
20

query rowsort
SELECT src FROM knows UNION SELECT dst FROM knows EXCEPT SELECT vid FROM person
----
15
55
85
99

query
SELECT vid FROM company UNION SELECT vid FROM employee UNION SELECT vid FROM robot ORDER BY 1 DESC
----
93
92
91
85
50
40
20
10

query rowsort
SELECT v, count(*) FROM (SELECT src AS v FROM knows UNION ALL SELECT dst FROM knows) ends GROUP BY v
----
10 | 7
15 | 2
20 | 6
30 | 3
40 | 4
50 | 9
55 | 2
70 | 5
80 | 3
85 | 1
99 | 2

query rowsort
SELECT p.name FROM (SELECT src, dst FROM knows UNION ALL SELECT dst, src FROM knows) u
  JOIN person p ON p.vid = u.dst WHERE u.src = '40'
----
Ada
Di
NULL

query rowsort
SELECT p.name, u.way FROM person p
  JOIN (SELECT src, dst, 'out' AS way FROM knows UNION ALL SELECT dst, src, 'in' FROM knows) u ON u.dst = p.vid
  WHERE u.src = '30'
----
Ed | in
Hal | out

query
WITH u AS (SELECT src, dst FROM knows UNION ALL SELECT dst, src FROM knows) SELECT count(*) FROM u a
  JOIN u b ON b.src = a.dst
----
238

query
WITH u AS (SELECT src, dst FROM knows UNION SELECT dst, src FROM knows) SELECT count(*) FROM u a
  JOIN u b ON b.src = a.dst
----
108

query rowsort
WITH u AS (SELECT src, dst FROM knows UNION ALL SELECT dst, src FROM knows) SELECT DISTINCT b.dst FROM u a
  JOIN u b ON b.src = a.dst WHERE a.src = '80'
----
30
40
55
80

query
WITH u AS (SELECT src, dst FROM knows UNION ALL SELECT dst, src FROM knows) SELECT count(*) FROM u a
  JOIN u b ON b.src = a.dst JOIN u c ON c.src = b.dst AND c.dst = a.src
----
186

query rowsort
WITH u AS (SELECT src, dst FROM knows UNION SELECT dst, src FROM knows) SELECT a.src, b.src, c.src FROM u a
  JOIN u b ON b.src = a.dst JOIN u c ON c.src = b.dst AND c.dst = a.src WHERE a.src < b.src AND b.src < c.src
----
10 | 40 | 50
10 | 50 | 70
20 | 50 | 70
30 | 40 | 55

# A row with no match in either branch comes once, and so does one that matches in both.
query rowsort
WITH u AS (SELECT src, dst FROM knows UNION ALL SELECT dst, src FROM knows) SELECT p.vid, count(*), count(u.dst)
  FROM person p LEFT JOIN u ON u.src = p.vid GROUP BY p.vid
----
10 | 7 | 7
20 | 6 | 6
30 | 3 | 3
40 | 4 | 4
50 | 9 | 9
60 | 1 | 0
70 | 5 | 5
80 | 3 | 3

query rowsort
SELECT vid FROM person WHERE vid IN (SELECT src FROM knows UNION ALL SELECT dst FROM knows)
----
10
20
30
40
50
70
80

query rowsort
SELECT vid FROM person p WHERE NOT EXISTS (SELECT
  FROM (SELECT src FROM works_at UNION ALL SELECT dst FROM works_at) u WHERE u.src = p.vid)
----
30
60
80

# Any edge type, and any tag.
query rowsort
SELECT e.dst, v.name FROM (SELECT src, dst FROM knows UNION ALL SELECT src, dst FROM works_at UNION ALL
  SELECT src, dst FROM blocks) e
  JOIN (SELECT vid, name FROM person UNION ALL SELECT vid, name FROM company) v ON v.vid = e.dst
  WHERE e.src = '10'
----
10 | Di
10 | Di
40 | Ed
40 | Ed Ltd
92 | Bolt
