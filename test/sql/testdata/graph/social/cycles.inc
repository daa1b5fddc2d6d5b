# Patterns that close on themselves. Parallel edges multiply on every side, the closing one too.

query rowsort
SELECT a.src, a.dst, a.rank, b.rank FROM knows a JOIN knows b ON b.src = a.dst AND b.dst = a.src
----
10 | 10 | 0 | 0
10 | 10 | 0 | 2
10 | 10 | 2 | 0
10 | 10 | 2 | 2
20 | 50 | 0 | -3
20 | 50 | 0 | 0
20 | 50 | 0 | 1
50 | 20 | -3 | 0
50 | 20 | 0 | 0
50 | 20 | 1 | 0
50 | 70 | 0 | 0
70 | 50 | 0 | 0
80 | 80 | 0 | 0

# Triangles a→b→c with a→c.
query rowsort
SELECT a.src, a.dst, b.dst, a.rank, b.rank, c.rank FROM knows a JOIN knows b ON b.src = a.dst
  JOIN knows c ON c.src = a.src AND c.dst = b.dst
----
10 | 10 | 10 | 0 | 0 | 0
10 | 10 | 10 | 0 | 0 | 2
10 | 10 | 10 | 0 | 2 | 0
10 | 10 | 10 | 0 | 2 | 2
10 | 10 | 10 | 2 | 0 | 0
10 | 10 | 10 | 2 | 0 | 2
10 | 10 | 10 | 2 | 2 | 0
10 | 10 | 10 | 2 | 2 | 2
10 | 10 | 40 | 0 | 0 | 0
10 | 10 | 40 | 2 | 0 | 0
20 | 50 | 70 | 0 | 0 | 0
20 | 70 | 50 | 0 | 0 | 0
30 | 80 | 80 | 0 | 0 | 0
40 | 55 | 30 | 0 | 0 | 0
50 | 10 | 10 | 0 | 0 | 0
50 | 10 | 10 | 0 | 2 | 0
50 | 20 | 70 | -3 | 0 | 0
50 | 20 | 70 | 0 | 0 | 0
50 | 20 | 70 | 1 | 0 | 0
50 | 70 | 10 | 0 | 0 | 0
70 | 10 | 10 | 0 | 0 | 0
70 | 10 | 10 | 0 | 2 | 0
70 | 50 | 10 | 0 | 0 | 0
80 | 80 | 80 | 0 | 0 | 0

query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = a.src AND c.dst = b.dst
----
24

query
SELECT count(*) FROM knows c JOIN knows a ON a.src = c.src JOIN knows b ON b.dst = c.dst AND b.src = a.dst
----
24

query
SELECT count(*) FROM knows b, knows c, knows a WHERE c.dst = b.dst AND a.dst = b.src AND a.src = c.src
----
24

query
SELECT count(*) FROM (SELECT a.src, b.dst FROM knows a JOIN knows b ON b.src = a.dst) two
  JOIN knows USING (src, dst)
----
24

query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON (c.src, c.dst) = (a.src, b.dst)
----
24

# As a test, the closing edge counts once.
query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst
  WHERE EXISTS (SELECT FROM knows c WHERE c.src = a.src AND c.dst = b.dst)
----
20

query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst
  WHERE NOT EXISTS (SELECT FROM knows c WHERE c.src = a.src AND c.dst = b.dst)
----
35

query
SELECT count(*), count(c.src) FROM knows a JOIN knows b ON b.src = a.dst
  LEFT JOIN knows c ON c.src = a.src AND c.dst = b.dst
----
59 | 24

query
SELECT count(*), sum(a.weight), sum(b.weight), sum(c.weight), count(c.weight), count(DISTINCT b.dst)
  FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = a.src AND c.dst = b.dst
----
24 | 100 | 97 | 79 | 22 | 6

query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst AND b.weight > 2
  JOIN knows c ON c.src = a.src AND c.dst = b.dst AND c.weight < 6
----
11

query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = a.src AND c.dst = b.dst
  WHERE b.weight > c.weight
----
11

query rowsort
SELECT b.dst, count(*) FROM knows a JOIN knows b ON b.src = a.dst
  JOIN knows c ON c.src = a.src AND c.dst = b.dst GROUP BY b.dst
----
10 | 14
30 | 1
40 | 2
50 | 1
70 | 4
80 | 2

query rowsort
SELECT a.dst, b.dst FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = a.src AND c.dst = b.dst
  WHERE a.src = '50'
----
10 | 10
10 | 10
20 | 70
20 | 70
20 | 70
70 | 10

query rowsort
SELECT a.src, a.dst FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = a.src AND c.dst = b.dst
  WHERE c.dst = '70'
----
20 | 50
50 | 20
50 | 20
50 | 20

# Triangles a→b→c→a.
query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = b.dst AND c.dst = a.src
----
21

query rowsort
SELECT a.src, b.src, c.src FROM knows a JOIN knows b ON b.src = a.dst
  JOIN knows c ON c.src = b.dst AND c.dst = a.src WHERE a.src < b.src AND a.src < c.src
----
10 | 40 | 50
20 | 70 | 50
20 | 70 | 50
20 | 70 | 50

query rowsort
SELECT DISTINCT x.name, y.name, z.name FROM person x, person y, person z, knows a, knows b, knows c
  WHERE a.src = x.vid AND a.dst = y.vid AND b.src = y.vid AND b.dst = z.vid AND c.src = z.vid AND c.dst = x.vid
  AND z.age > 30
----
Bo | Cy | Ada
Di | Di | Di
Di | Ed | Ada
Ed | Ada | Di
Hal | Hal | Hal

# Over two edge types: colleagues who know each other.
query rowsort
SELECT k.src, k.dst, k.rank, a.rank, b.rank FROM knows k JOIN works_at a ON a.src = k.src
  JOIN works_at b ON b.src = k.dst AND b.dst = a.dst
----
10 | 10 | 0 | 0 | 0
10 | 10 | 2 | 0 | 0
20 | 50 | 0 | 0 | 0
20 | 50 | 0 | 0 | 1
50 | 20 | -3 | 0 | 0
50 | 20 | -3 | 1 | 0
50 | 20 | 0 | 0 | 0
50 | 20 | 0 | 1 | 0
50 | 20 | 1 | 0 | 0
50 | 20 | 1 | 1 | 0

query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst JOIN blocks c ON c.src = a.src AND c.dst = b.dst
----
0

# Common neighbours of two given vertices.
query rowsort
SELECT a.dst FROM knows a JOIN knows b ON a.dst = b.dst WHERE a.src = '50' AND b.src = '20'
----
70

query rowsort
SELECT a.src FROM knows a JOIN knows b ON a.src = b.src WHERE a.dst = '50' AND b.dst = '99'
----
15
20

# A square, a diamond, a four-clique, and a triangle with a tail.
query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = b.dst
  JOIN knows d ON d.src = c.dst AND d.dst = a.src
----
61

query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = a.src
  JOIN knows d ON d.src = c.dst AND d.dst = b.dst WHERE a.dst <> c.dst
----
16

query
SELECT count(*) FROM knows ab, knows ac, knows ad, knows bc, knows bd, knows cd
  WHERE ac.src = ab.src AND ad.src = ab.src AND bc.src = ab.dst AND bd.src = ab.dst AND bc.dst = ac.dst
  AND cd.src = ac.dst AND bd.dst = ad.dst AND cd.dst = ad.dst
----
94

query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = b.dst AND c.dst = a.src
  JOIN works_at w ON w.src = b.dst
----
24
