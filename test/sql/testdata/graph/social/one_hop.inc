# One edge and its ends.

# The same question in many forms.
query rowsort
SELECT p.name FROM knows k JOIN person p ON p.vid = k.dst WHERE k.src = '50'
----
Bo
Bo
Bo
Cy
Di

query rowsort
SELECT p.name FROM person p JOIN knows k ON k.dst = p.vid AND k.src = '50'
----
Bo
Bo
Bo
Cy
Di

query rowsort
SELECT p.name FROM person p, knows k WHERE '50' = k.src AND k.dst = p.vid
----
Bo
Bo
Bo
Cy
Di

query rowsort
SELECT p.name FROM person p CROSS JOIN knows k WHERE k.src = '50' AND p.vid = k.dst
----
Bo
Bo
Bo
Cy
Di

query rowsort
SELECT b.name FROM person a JOIN knows k ON k.src = a.vid JOIN person b ON b.vid = k.dst WHERE a.name = 'Ada'
----
Bo
Bo
Bo
Cy
Di

query rowsort
SELECT b.name FROM person b, person a, knows k WHERE a.name = 'Ada' AND k.dst = b.vid AND a.vid = k.src
----
Bo
Bo
Bo
Cy
Di

query rowsort
SELECT b.name FROM person a JOIN (knows k JOIN person b ON b.vid = k.dst) ON k.src = a.vid WHERE a.vid = '50'
----
Bo
Bo
Bo
Cy
Di

query rowsort
SELECT name FROM (SELECT dst AS vid FROM knows WHERE src = '50') k JOIN person USING (vid)
----
Bo
Bo
Bo
Cy
Di

query rowsort
SELECT name FROM knows AS k (origin, vid) NATURAL JOIN person WHERE origin = '50'
----
Bo
Bo
Bo
Cy
Di

query rowsort
WITH k AS (SELECT * FROM knows) SELECT p.name FROM k JOIN person p ON p.vid = k.dst WHERE k.src = '50'
----
Bo
Bo
Bo
Cy
Di

query rowsort
WITH k AS MATERIALIZED (SELECT * FROM knows) SELECT p.name FROM k JOIN person p ON p.vid = k.dst
  WHERE k.src = '50'
----
Bo
Bo
Bo
Cy
Di

query rowsort
SELECT (SELECT name FROM person WHERE vid = k.dst) FROM knows k WHERE src = '50'
----
Bo
Bo
Bo
Cy
Di

query rowsort
SELECT p.name FROM knows k, LATERAL (SELECT name FROM person WHERE vid = k.dst) p WHERE k.src = '50'
----
Bo
Bo
Bo
Cy
Di

# Against the direction, where properties are found through the reverse index.
query rowsort
SELECT p.name, k.rank, k.weight FROM knows k JOIN person p ON p.vid = k.src WHERE k.dst = '20'
----
Ada | -3 | NULL
Ada | 0 | 5
Ada | 1 | 7

query rowsort
SELECT a.name, k.weight FROM person a JOIN knows k ON k.src = a.vid JOIN person b ON b.vid = k.dst
  WHERE b.name = 'Ada'
----
Bo | 5
Cy | 9
Ed | 7

query rowsort
SELECT p.name, w.since FROM company c JOIN works_at w ON w.dst = c.vid JOIN person p ON p.vid = w.src
  WHERE c.name = 'Acme'
----
Ada | 2015-03-01
Ada | 2021-07-15
Bo | NULL

# A join to a tag drops dangling edges, even when nothing is read from the tag.
query
SELECT count(*) FROM knows k JOIN person p ON p.vid = k.dst
----
18

query
SELECT count(*) FROM knows k JOIN person p ON p.vid = k.src
----
19

query rowsort
SELECT k.src, k.dst, k.rank FROM person a JOIN knows k ON k.src = a.vid JOIN person b ON b.vid = k.dst
----
10 | 10 | 0
10 | 10 | 2
10 | 40 | 0
20 | 50 | 0
20 | 70 | 0
30 | 80 | 0
40 | 30 | 0
40 | 50 | 0
50 | 10 | 0
50 | 20 | -3
50 | 20 | 0
50 | 20 | 1
50 | 70 | 0
70 | 10 | 0
70 | 50 | 0
80 | 80 | 0

# Conditions on the edge, on either end, and across them.
query rowsort
SELECT a.name, b.name, k.weight FROM person a JOIN knows k ON k.src = a.vid JOIN person b ON b.vid = k.dst
  WHERE a.age < 40 AND b.age > 30 AND k.weight > 1
----
Ada | Di | 2
Bo | Ada | 5
Ed | Ada | 7
Ed | NULL | 3

query rowsort
SELECT a.name, b.name FROM person a JOIN knows k ON k.src = a.vid JOIN person b ON b.vid = k.dst
  WHERE a.age < b.age
----
Ada | Di
Bo | Ada
Ed | Ada
Ed | NULL

query rowsort
SELECT a.name, b.name FROM person a JOIN knows k ON k.src = a.vid
  JOIN person b ON b.vid = k.dst AND b.city = a.city
----
Ada | Cy
Cy | Ada
Hal | Hal

query rowsort
SELECT a.name, b.name FROM person a JOIN knows k ON k.src = a.vid JOIN person b ON b.vid = k.dst
  WHERE a.age IS NULL OR b.name IS NULL OR k.weight IS NULL
----
Ada | Bo
Cy | Ada
Cy | Di
Di | Ed
Ed | NULL

query rowsort
SELECT p.name, k.dst FROM person p JOIN knows k ON k.src = p.vid AND k.weight * 6 > p.age
----
Ada | 20
Bo | 50
Di | 10
Ed | 50

query rowsort
SELECT k.src, k.dst FROM knows k JOIN person p ON p.vid = k.dst WHERE NOT (p.age < 50)
----
30 | 80
40 | 30
55 | 30
80 | 80

query rowsort
SELECT p.name, k.rank FROM person p JOIN knows k ON k.src = p.vid AND k.dst = p.vid
----
Di | 0
Di | 2
Hal | 0

# Several tags of one vertex.
query rowsort
SELECT name, salary FROM person JOIN employee USING (vid)
----
Ada | 1200.50
Bo | NULL
Di | 3000.00

query rowsort
SELECT p.name, c.name FROM person p JOIN company c ON c.vid = p.vid
----
Ed | Ed Ltd

query rowsort
SELECT k.src, p.name, e.salary FROM knows k JOIN person p ON p.vid = k.dst JOIN employee e ON e.vid = k.dst
  WHERE e.salary > 0
----
10 | Di | 3000.00
10 | Di | 3000.00
15 | Ada | 1200.50
20 | Ada | 1200.50
40 | Ada | 1200.50
50 | Di | 3000.00
70 | Ada | 1200.50
70 | Di | 3000.00

query rowsort
SELECT k.src, e.vid FROM employee e JOIN knows k ON k.dst = e.vid WHERE e.salary < 1000
----
70 | 85

query rowsort
SELECT a.name, b.age FROM person a JOIN person b ON a.vid = b.vid WHERE b.age > 50
----
Hal | 53
NULL | 62

# Empty tables.
query
SELECT count(*) FROM person p JOIN blocks b ON b.src = p.vid
----
0

query
SELECT count(*) FROM knows k JOIN robot r ON r.vid = k.dst
----
0

query
SELECT count(*) FROM robot r JOIN blocks b ON b.dst = r.vid
----
0

query rowsort names
SELECT * FROM company c JOIN works_at w ON w.dst = c.vid JOIN employee e ON e.vid = w.src
----
vid | name | src | dst | rank | since | vid | salary
40 | Ed Ltd | 85 | 40 | 0 | 2020-02-29 | 85 | 900.00
91 | Acme | 20 | 91 | 0 | NULL | 20 | NULL
91 | Acme | 50 | 91 | 0 | 2015-03-01 | 50 | 1200.50
91 | Acme | 50 | 91 | 1 | 2021-07-15 | 50 | 1200.50
92 | Bolt | 10 | 92 | 0 | 2019-01-01 | 10 | 3000.00
