# Two to four hops. A join lists walks: an edge may come twice, and parallel edges multiply.

query rowsort
SELECT a.dst, b.dst FROM knows a JOIN knows b ON b.src = a.dst WHERE a.src = '70'
----
10 | 10
10 | 10
10 | 40
50 | 10
50 | 20
50 | 20
50 | 20
50 | 70

query rowsort
SELECT a.dst, b.dst FROM knows b JOIN knows a ON a.dst = b.src WHERE a.src = '70'
----
10 | 10
10 | 10
10 | 40
50 | 10
50 | 20
50 | 20
50 | 20
50 | 70

query rowsort
SELECT a.dst, b.dst FROM knows b, knows a WHERE a.src = '70' AND b.src = a.dst
----
10 | 10
10 | 10
10 | 40
50 | 10
50 | 20
50 | 20
50 | 20
50 | 70

query rowsort
SELECT a.dst, b.dst FROM (SELECT dst FROM knows WHERE src = '70') a
  JOIN (SELECT src, dst FROM knows) b ON b.src = a.dst
----
10 | 10
10 | 10
10 | 40
50 | 10
50 | 20
50 | 20
50 | 20
50 | 70

query rowsort
WITH hop AS (SELECT src AS s, dst AS d FROM knows) SELECT a.d, b.d FROM hop a JOIN hop b ON b.s = a.d
  WHERE a.s = '70'
----
10 | 10
10 | 10
10 | 40
50 | 10
50 | 20
50 | 20
50 | 20
50 | 70

query rowsort
SELECT a.dst, b.dst FROM knows a CROSS JOIN LATERAL (SELECT dst FROM knows WHERE src = a.dst) b
  WHERE a.src = '70'
----
10 | 10
10 | 10
10 | 40
50 | 10
50 | 20
50 | 20
50 | 20
50 | 70

# Fixed at the far end, in the middle, and at both ends.
query rowsort
SELECT a.src, a.dst, a.weight, b.weight FROM knows a JOIN knows b ON b.src = a.dst WHERE b.dst = '30'
----
10 | 40 | NULL | 3
40 | 55 | 2 | 6

query rowsort
SELECT a.src, b.dst FROM knows a JOIN knows b ON b.src = a.dst WHERE a.dst = '70'
----
20 | 10
20 | 50
20 | 85
50 | 10
50 | 50
50 | 85

query rowsort
SELECT a.dst, a.rank, b.rank FROM knows a JOIN knows b ON b.src = a.dst WHERE a.src = '50' AND b.dst = '50'
----
20 | -3 | 0
20 | 0 | 0
20 | 1 | 0
70 | 0 | 0

query rowsort
SELECT a.rank, b.rank FROM knows a JOIN knows b ON b.src = a.dst WHERE a.src = '10' AND b.dst = '10'
----
0 | 0
0 | 2
2 | 0
2 | 2

# A walk passes through a VID with no vertex, unless a tag is joined there.
query rowsort
SELECT a.dst, b.dst FROM knows a JOIN knows b ON b.src = a.dst WHERE a.src = '40' AND a.dst <> '50'
----
30 | 80
55 | 30

query rowsort
SELECT a.dst, b.dst FROM knows a JOIN person m ON m.vid = a.dst JOIN knows b ON b.src = m.vid
  WHERE a.src = '40' AND a.dst <> '50'
----
30 | 80

# Edges that share a source or a target.
query rowsort
SELECT b.src, b.dst FROM knows a JOIN knows b ON b.dst = a.dst WHERE a.src = '15'
----
15 | 50
15 | 99
20 | 50
20 | 99
40 | 50
70 | 50

query rowsort
SELECT a.src, b.dst FROM knows a JOIN knows b USING (src) WHERE a.dst = '99'
----
15 | 50
15 | 99
20 | 50
20 | 70
20 | 99

query
SELECT count(*) FROM knows a JOIN knows b ON a.src = b.src AND a.dst < b.dst
----
19

# Two edge types.
query rowsort
SELECT p.name, c.name FROM person p JOIN knows k ON k.src = p.vid JOIN works_at w ON w.src = k.dst
  JOIN company c ON c.vid = w.dst WHERE p.city = 'Oslo'
----
Ada | Acme
Ada | Acme
Ada | Acme
Ada | Bolt
Cy | Acme
Cy | Acme
Cy | Bolt
Cy | Ed Ltd

query rowsort
SELECT a.src, b.src FROM works_at a JOIN works_at b ON a.dst = b.dst AND a.src <> b.src
----
20 | 50
20 | 50
40 | 85
50 | 20
50 | 20
85 | 40

query
SELECT count(*) FROM knows a JOIN blocks b ON b.src = a.dst JOIN knows c ON c.src = b.dst
----
0

# Conditions across hops.
query rowsort
SELECT a.src, a.dst, b.dst FROM knows a JOIN knows b ON b.src = a.dst AND b.weight > a.weight + 3
----
10 | 10 | 10
20 | 70 | 50
20 | 70 | 85
40 | 55 | 30
50 | 10 | 10
50 | 70 | 50
50 | 70 | 85
70 | 10 | 10

query rowsort
SELECT a.src, a.dst, b.dst FROM knows a JOIN knows b ON b.src = a.dst AND b.weight = a.weight
----
10 | 10 | 10
10 | 10 | 10
20 | 50 | 20
40 | 50 | 20
50 | 20 | 50
80 | 80 | 80

query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst WHERE b.dst <> a.src
----
42

query rowsort
SELECT x.name, z.name FROM person x JOIN knows a ON a.src = x.vid JOIN knows b ON b.src = a.dst
  JOIN person z ON z.vid = b.dst WHERE x.age < 30 AND z.age > 50
----
Ed | Hal
Ed | NULL

# Three hops, in several orders.
query
SELECT count(*), sum(a.weight + c.weight) FROM knows a JOIN knows b ON b.src = a.dst
  JOIN knows c ON c.src = b.dst
----
148 | 1094

query
SELECT count(*), sum(a.weight + c.weight) FROM knows c JOIN knows b ON c.src = b.dst
  JOIN knows a ON a.dst = b.src
----
148 | 1094

query
SELECT count(*), sum(a.weight + c.weight) FROM knows a, knows c, knows b WHERE b.dst = c.src AND b.src = a.dst
----
148 | 1094

query
SELECT count(*), sum(a.weight + c.weight) FROM knows a
  JOIN (knows b JOIN knows c ON c.src = b.dst) ON b.src = a.dst
----
148 | 1094

query rowsort
SELECT a.dst, b.dst, c.dst FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = b.dst
  WHERE a.src = '15'
----
50 | 10 | 10
50 | 10 | 10
50 | 10 | 40
50 | 20 | 50
50 | 20 | 50
50 | 20 | 50
50 | 20 | 70
50 | 20 | 70
50 | 20 | 70
50 | 20 | 99
50 | 20 | 99
50 | 20 | 99
50 | 70 | 10
50 | 70 | 50
50 | 70 | 85

query rowsort
SELECT a.src, b.src, c.src FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = b.dst
  WHERE c.dst = '30'
----
10 | 10 | 40
10 | 10 | 40
10 | 40 | 55
50 | 10 | 40
70 | 10 | 40

query
SELECT count(*) FROM knows a JOIN knows b ON b.dst = a.dst JOIN knows c ON c.src = b.src
----
192

# Four hops.
query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = b.dst
  JOIN knows d ON d.src = c.dst
----
403

query
SELECT count(*) FROM knows d, knows b, knows a, knows c WHERE c.dst = d.src AND a.dst = b.src AND c.src = b.dst
----
403

query
SELECT count(*) FROM (knows a JOIN knows b ON b.src = a.dst)
  JOIN (knows c JOIN knows d ON d.src = c.dst) ON c.src = b.dst
----
403

query
WITH two AS (SELECT a.src, b.dst FROM knows a JOIN knows b ON b.src = a.dst) SELECT count(*) FROM two x
  JOIN two y ON y.src = x.dst
----
403

query rowsort
SELECT a.dst, b.dst, c.dst FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = b.dst
  JOIN knows d ON d.src = c.dst WHERE a.src = '70' AND d.dst = '30'
----
10 | 10 | 40
10 | 10 | 40
10 | 40 | 55
50 | 10 | 40

query
SELECT count(*) FROM person p1, knows a, person p2, knows b, person p3, knows c, person p4, knows d, person p5
  WHERE a.src = p1.vid AND a.dst = p2.vid AND b.src = p2.vid AND b.dst = p3.vid AND c.src = p3.vid
  AND c.dst = p4.vid AND d.src = p4.vid AND d.dst = p5.vid AND p3.city = 'Oslo'
----
117

# A star, and two paths with nothing in common.
query rowsort
SELECT p.name, count(*) FROM person p JOIN knows o ON o.src = p.vid JOIN knows i ON i.dst = p.vid
  JOIN works_at w ON w.src = p.vid GROUP BY p.name
----
Ada | 40
Bo | 9
Cy | 6
Di | 12
Ed | 3

query
SELECT count(*) FROM knows k JOIN person p ON p.vid = k.dst, works_at w JOIN company c ON c.vid = w.dst
----
108

# A LIMIT or DISTINCT in between is a fence.
query rowsort
SELECT b.dst FROM (SELECT dst FROM knows WHERE src = '50' ORDER BY dst LIMIT 2) a JOIN knows b ON b.src = a.dst
----
10
10
40
50
70
99

query rowsort
SELECT b.dst FROM (SELECT DISTINCT dst FROM knows WHERE src = '50') a JOIN knows b ON b.src = a.dst
----
10
10
10
40
50
50
70
85
99

query rowsort
SELECT a.src, b.dst FROM knows a JOIN (SELECT * FROM knows ORDER BY src DESC, dst LIMIT 2) b ON b.src = a.dst
----
20 | 10
30 | 80
50 | 10
80 | 80

query
SELECT count(*) FROM (SELECT 1 FROM knows a JOIN knows b ON b.src = a.dst LIMIT 7) few
----
7
