# Optional hops and optional tags.

query rowsort
SELECT p.name, w.dst, w.since FROM person p LEFT JOIN works_at w ON w.src = p.vid
----
Ada | 91 | 2015-03-01
Ada | 91 | 2021-07-15
Bo | 91 | NULL
Cy | 99 | 2018-05-05
Di | 92 | 2019-01-01
Ed | 40 | 2010-10-10
Gus | NULL | NULL
Hal | NULL | NULL
NULL | NULL | NULL

query rowsort
SELECT p.name, w.dst, w.since FROM works_at w RIGHT JOIN person p ON w.src = p.vid
----
Ada | 91 | 2015-03-01
Ada | 91 | 2021-07-15
Bo | 91 | NULL
Cy | 99 | 2018-05-05
Di | 92 | 2019-01-01
Ed | 40 | 2010-10-10
Gus | NULL | NULL
Hal | NULL | NULL
NULL | NULL | NULL

query rowsort
SELECT c.name, w.src FROM company c LEFT JOIN works_at w ON w.dst = c.vid
----
Acme | 20
Acme | 50
Acme | 50
Bolt | 10
Core | NULL
Ed Ltd | 40
Ed Ltd | 85

query rowsort
SELECT w.src, w.dst, c.vid, c.name FROM works_at w LEFT JOIN company c ON c.vid = w.dst
----
10 | 92 | 92 | Bolt
20 | 91 | 91 | Acme
40 | 40 | 40 | Ed Ltd
50 | 91 | 91 | Acme
50 | 91 | 91 | Acme
70 | 99 | NULL | NULL
85 | 40 | 40 | Ed Ltd

query rowsort
SELECT w.src, w.dst, c.vid FROM works_at w FULL JOIN company c ON c.vid = w.dst
----
10 | 92 | 92
20 | 91 | 91
40 | 40 | 40
50 | 91 | 91
50 | 91 | 91
70 | 99 | NULL
85 | 40 | 40
NULL | NULL | 93

query rowsort
SELECT vid, name, salary FROM person LEFT JOIN employee USING (vid)
----
10 | Di | 3000.00
20 | Bo | NULL
30 | NULL | NULL
40 | Ed | NULL
50 | Ada | 1200.50
60 | Gus | NULL
70 | Cy | NULL
80 | Hal | NULL

query rowsort
SELECT vid, p.vid, e.vid FROM person p FULL JOIN employee e USING (vid)
----
10 | 10 | 10
20 | 20 | 20
30 | 30 | NULL
40 | 40 | NULL
50 | 50 | 50
60 | 60 | NULL
70 | 70 | NULL
80 | 80 | NULL
85 | NULL | 85

# A condition in ON decides the match; in WHERE it drops the row.
query rowsort
SELECT p.vid, k.dst FROM person p LEFT JOIN knows k ON k.src = p.vid AND k.weight > 6
----
10 | 10
20 | NULL
30 | NULL
40 | 50
50 | 20
60 | NULL
70 | 50
70 | 85
80 | NULL

query rowsort
SELECT p.vid, k.dst FROM person p LEFT JOIN knows k ON k.src = p.vid WHERE k.weight > 6
----
10 | 10
40 | 50
50 | 20
70 | 50
70 | 85

query rowsort
SELECT p.vid, k.dst FROM person p LEFT JOIN knows k ON k.src = p.vid AND p.age > 50
----
10 | NULL
20 | NULL
30 | 80
40 | NULL
50 | NULL
60 | NULL
70 | NULL
80 | 80

query rowsort
SELECT p.vid, k.dst FROM person p LEFT JOIN knows k ON k.src = p.vid AND k.weight * 6 > p.age
----
10 | 10
20 | 50
30 | NULL
40 | 50
50 | 20
60 | NULL
70 | NULL
80 | NULL

query rowsort
SELECT p.vid, k.rank FROM person p LEFT JOIN knows k ON k.src = p.vid AND k.dst = '20'
----
10 | NULL
20 | NULL
30 | NULL
40 | NULL
50 | -3
50 | 0
50 | 1
60 | NULL
70 | NULL
80 | NULL

query rowsort
SELECT p.vid, k.dst FROM person p LEFT JOIN knows k ON k.src = p.vid AND p.vid = '40'
----
10 | NULL
20 | NULL
30 | NULL
40 | 30
40 | 50
40 | 55
50 | NULL
60 | NULL
70 | NULL
80 | NULL

query rowsort
SELECT p.vid, k.src, k.rank FROM person p LEFT JOIN knows k ON k.src = p.vid AND k.dst = p.vid
----
10 | 10 | 0
10 | 10 | 2
20 | NULL | NULL
30 | NULL | NULL
40 | NULL | NULL
50 | NULL | NULL
60 | NULL | NULL
70 | NULL | NULL
80 | 80 | 0

query rowsort
SELECT k.dst, p.vid, p.name FROM knows k LEFT JOIN person p ON p.vid = k.dst AND p.age > 40 WHERE k.src = '70'
----
10 | 10 | Di
50 | NULL | NULL
85 | NULL | NULL

query rowsort
SELECT k.dst, p.vid FROM knows k LEFT JOIN person p ON p.vid = k.dst AND k.weight > 4 WHERE k.src = '70'
----
10 | NULL
50 | 50
85 | NULL

# A missing match is not a NULL property.
query rowsort
SELECT p.vid FROM person p LEFT JOIN knows k ON k.src = p.vid WHERE k.src IS NULL
----
60

query rowsort
SELECT p.vid FROM person p LEFT JOIN knows k ON k.src = p.vid WHERE k.weight IS NULL
----
10
50
60

query rowsort
SELECT k.src, k.dst FROM knows k LEFT JOIN person p ON p.vid = k.dst WHERE p.vid IS NULL
----
15 | 99
20 | 99
40 | 55
70 | 85

query rowsort
SELECT k.src, k.dst FROM knows k LEFT JOIN person p ON p.vid = k.dst WHERE p.name IS NULL
----
15 | 99
20 | 99
40 | 30
40 | 55
55 | 30
70 | 85

query rowsort
SELECT p.vid, count(*), count(k.src), count(k.weight), count(DISTINCT k.dst), sum(k.weight) FROM person p
  LEFT JOIN knows k ON k.src = p.vid GROUP BY p.vid
----
10 | 3 | 3 | 2 | 2 | 9
20 | 3 | 3 | 3 | 3 | 10
30 | 1 | 1 | 1 | 1 | 5
40 | 3 | 3 | 3 | 3 | 12
50 | 5 | 5 | 4 | 3 | 15
60 | 1 | 0 | 0 | 0 | NULL
70 | 3 | 3 | 3 | 3 | 21
80 | 1 | 1 | 1 | 1 | 6

query
SELECT count(*), count(b.dst), count(DISTINCT b.src) FROM knows a LEFT JOIN knows b ON b.src = a.dst
----
58 | 55 | 8

# The next hop starts from a NULL.
query rowsort
SELECT p.vid, w.dst, c.name FROM person p LEFT JOIN works_at w ON w.src = p.vid
  LEFT JOIN company c ON c.vid = w.dst
----
10 | 92 | Bolt
20 | 91 | Acme
30 | NULL | NULL
40 | 40 | Ed Ltd
50 | 91 | Acme
50 | 91 | Acme
60 | NULL | NULL
70 | 99 | NULL
80 | NULL | NULL

query rowsort
SELECT p.vid, w.dst, c.name FROM person p LEFT JOIN works_at w ON w.src = p.vid JOIN company c ON c.vid = w.dst
----
10 | 92 | Bolt
20 | 91 | Acme
40 | 40 | Ed Ltd
50 | 91 | Acme
50 | 91 | Acme

query rowsort
SELECT p.vid, w.dst, c.name FROM person p
  LEFT JOIN (works_at w JOIN company c ON c.vid = w.dst) ON w.src = p.vid
----
10 | 92 | Bolt
20 | 91 | Acme
30 | NULL | NULL
40 | 40 | Ed Ltd
50 | 91 | Acme
50 | 91 | Acme
60 | NULL | NULL
70 | NULL | NULL
80 | NULL | NULL

query rowsort
SELECT c.vid, w.src, k.dst FROM company c LEFT JOIN works_at w ON w.dst = c.vid
  LEFT JOIN knows k ON k.src = w.src AND k.weight > 6
----
40 | 40 | 50
40 | 85 | NULL
91 | 20 | NULL
91 | 50 | 20
91 | 50 | 20
92 | 10 | 10
93 | NULL | NULL

query rowsort
SELECT c.vid, w.src FROM company c LEFT JOIN works_at w ON w.dst = c.vid
  WHERE NOT EXISTS (SELECT FROM knows WHERE src = w.src)
----
40 | 85
93 | NULL

query rowsort
SELECT c.vid, w.src FROM company c LEFT JOIN works_at w ON w.dst = c.vid
  WHERE w.src NOT IN (SELECT src FROM knows)
----
40 | 85

query rowsort
SELECT c.vid, w.src FROM company c LEFT JOIN works_at w ON w.dst = c.vid
  WHERE w.src NOT IN (SELECT vid FROM robot)
----
40 | 40
40 | 85
91 | 20
91 | 50
91 | 50
92 | 10
93 | NULL

query rowsort
SELECT vid FROM person WHERE vid NOT IN (SELECT w.src FROM company c LEFT JOIN works_at w ON w.dst = c.vid)
----

query rowsort
SELECT w.dst, count(*) FROM person p LEFT JOIN works_at w ON w.src = p.vid GROUP BY w.dst
----
40 | 1
91 | 3
92 | 1
99 | 1
NULL | 3

query
SELECT DISTINCT w.dst FROM person p LEFT JOIN works_at w ON w.src = p.vid ORDER BY 1 DESC
----
NULL
99
92
91
40

query rowsort
SELECT p.vid, coalesce(w.dst, p.vid), w.dst = p.vid, w.dst IS DISTINCT FROM p.vid FROM person p
  LEFT JOIN works_at w ON w.src = p.vid
----
10 | 92 | f | t
20 | 91 | f | t
30 | 30 | NULL | t
40 | 40 | t | f
50 | 91 | f | t
50 | 91 | f | t
60 | 60 | NULL | t
70 | 99 | f | t
80 | 80 | NULL | t

# Two optional hops from one vertex multiply.
query rowsort
SELECT p.vid, count(*), count(k.dst), count(w.dst) FROM person p LEFT JOIN knows k ON k.src = p.vid
  LEFT JOIN works_at w ON w.src = p.vid GROUP BY p.vid
----
10 | 3 | 3 | 3
20 | 3 | 3 | 3
30 | 1 | 1 | 0
40 | 3 | 3 | 3
50 | 10 | 10 | 10
60 | 1 | 0 | 0
70 | 3 | 3 | 3
80 | 1 | 1 | 0

# An optional edge between two bound vertices.
query rowsort
SELECT a.dst, a.rank, b.weight FROM knows a LEFT JOIN knows b ON b.src = a.dst AND b.dst = a.src
  WHERE a.src IN ('50', '10')
----
10 | 0 | 1
10 | 0 | 8
10 | 0 | NULL
10 | 2 | 1
10 | 2 | 8
20 | -3 | 5
20 | 0 | 5
20 | 1 | 5
40 | 0 | NULL
70 | 0 | 9

# A constant from the optional side is NULL where there is no match.
query rowsort
SELECT p.vid, w.flag FROM person p LEFT JOIN (SELECT src, 'yes' AS flag FROM works_at) w ON w.src = p.vid
----
10 | yes
20 | yes
30 | NULL
40 | yes
50 | yes
50 | yes
60 | NULL
70 | yes
80 | NULL

query rowsort
SELECT p.vid, top.dst FROM person p
  LEFT JOIN LATERAL (SELECT dst FROM knows WHERE src = p.vid
  ORDER BY weight DESC NULLS LAST, dst LIMIT 1) top ON true
----
10 | 10
20 | 50
30 | 80
40 | 50
50 | 20
60 | NULL
70 | 50
80 | 80

query
SELECT count(*), count(b.src), count(r.vid) FROM person p LEFT JOIN blocks b ON b.src = p.vid
  LEFT JOIN robot r ON r.vid = p.vid
----
8 | 0 | 0
