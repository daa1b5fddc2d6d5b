# Counts and sums over paths, which may come from degrees instead of from listing the paths.

query rowsort
SELECT src, count(*) FROM knows GROUP BY src
----
10 | 3
15 | 2
20 | 3
30 | 1
40 | 3
50 | 5
55 | 1
70 | 3
80 | 1

query rowsort
SELECT dst, count(*), count(weight), sum(weight), min(rank), max(weight) FROM knows GROUP BY dst
----
10 | 4 | 4 | 15 | 0 | 8
20 | 3 | 2 | 12 | -3 | 7
30 | 2 | 2 | 9 | 0 | 6
40 | 1 | 0 | NULL | 0 | NULL
50 | 4 | 4 | 25 | 0 | 9
55 | 1 | 1 | 2 | 0 | 2
70 | 2 | 2 | 4 | 0 | 3
80 | 2 | 2 | 11 | 0 | 6
85 | 1 | 1 | 8 | 0 | 8
99 | 2 | 2 | 3 | 0 | 2

query rowsort
SELECT dst, count(*) FROM knows WHERE weight > 5 GROUP BY dst
----
10 | 1
20 | 1
30 | 1
50 | 2
80 | 1
85 | 1

query rowsort
SELECT src, dst, count(*) FROM knows GROUP BY src, dst HAVING count(*) > 1
----
10 | 10 | 2
50 | 20 | 3

query rowsort
SELECT src, count(*) FROM blocks GROUP BY src
----

query
SELECT count(*) FROM knows WHERE src = '50'
----
5

query
SELECT count(*), sum(weight) FROM knows WHERE dst = '77'
----
0 | NULL

query rowsort
SELECT p.vid, (SELECT count(*) FROM knows WHERE src = p.vid), (SELECT sum(weight) FROM knows WHERE dst = p.vid)
  FROM person p
----
10 | 3 | 15
20 | 3 | 12
30 | 1 | 9
40 | 3 | NULL
50 | 5 | 25
60 | 0 | NULL
70 | 3 | 4
80 | 1 | 11

# The best known, in three forms. A vertex with no edge has no group.
query
SELECT p.name, count(*) FROM knows k JOIN person p ON p.vid = k.dst GROUP BY p.vid
  ORDER BY 2 DESC, p.vid LIMIT 4
----
Di | 4
Ada | 4
Bo | 3
NULL | 2

query
SELECT p.name, count(*) FROM person p, knows k WHERE p.vid = k.dst GROUP BY k.dst, p.name
  ORDER BY 2 DESC, k.dst LIMIT 4
----
Di | 4
Ada | 4
Bo | 3
NULL | 2

query
SELECT p.name, n FROM (SELECT dst, count(*) AS n FROM knows GROUP BY dst) d JOIN person p ON p.vid = d.dst
  ORDER BY n DESC, p.vid LIMIT 4
----
Di | 4
Ada | 4
Bo | 3
NULL | 2

query rowsort
SELECT c.name, count(*) FROM company c JOIN works_at w ON w.dst = c.vid GROUP BY c.name
----
Acme | 3
Bolt | 1
Ed Ltd | 2

# By a property of an end.
query rowsort
SELECT p.city, count(*), sum(k.weight), avg(k.weight) FROM person p JOIN knows k ON k.src = p.vid
  GROUP BY p.city
----
Lima | 3 | 12 | 4.0000000000000000
NULL | 3 | 9 | 4.5000000000000000
Oslo | 9 | 42 | 5.2500000000000000
Rome | 4 | 15 | 3.7500000000000000

query rowsort
SELECT p.city, count(*), sum(k.weight) FROM knows k JOIN person p ON p.vid = k.src WHERE k.weight > 6
  GROUP BY p.city
----
Lima | 1 | 7
NULL | 1 | 8
Oslo | 3 | 24

query rowsort
SELECT a.city, b.city, count(*) FROM person a JOIN knows k ON k.src = a.vid JOIN person b ON b.vid = k.dst
  GROUP BY 1, 2
----
Lima | Oslo | 1
Lima | Rome | 1
NULL | Lima | 1
NULL | NULL | 2
Oslo | NULL | 2
Oslo | Oslo | 3
Oslo | Rome | 3
Rome | Oslo | 3

query rowsort
SELECT p.age / 20, count(*) FROM knows k JOIN person p ON p.vid = k.dst GROUP BY 1
----
1 | 8
2 | 6
3 | 2
NULL | 2

# A vertex's value counts once for each of its edges.
query names types
SELECT count(*), count(p.age), sum(p.age), avg(p.age), min(p.name), max(p.age), sum(1), sum(p.age::float8)
  FROM person p JOIN knows k ON k.src = p.vid
----
count | count | sum | avg | min | max | sum | sum
int8 | int8 | int8 | numeric | text | int4 | int8 | float8
19 | 16 | 573 | 35.8125000000000000 | Ada | 62 | 19 | 573

query names types
SELECT sum(e.salary), avg(e.salary), count(e.salary), sum(DISTINCT e.salary) FROM employee e
  JOIN knows k ON k.dst = e.vid
----
sum | avg | count | sum
numeric | numeric | int8 | numeric
17702.00 | 1966.8888888888888889 | 9 | 5100.50

query
SELECT min(p.age), max(c.name) FROM person p JOIN knows k ON k.src = p.vid JOIN works_at w ON w.src = k.dst
  JOIN company c ON c.vid = w.dst
----
28 | Ed Ltd

# Two hops.
query names types
SELECT count(*), count(a.weight), count(b.weight), sum(a.weight), sum(b.weight), sum(a.weight * b.weight),
  avg(b.weight) FROM knows a JOIN knows b ON b.src = a.dst
----
count | count | count | sum | sum | sum | avg
int8 | int8 | int8 | int8 | int8 | int8 | numeric
55 | 49 | 47 | 240 | 208 | 837 | 4.4255319148936170

query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst
----
55

query
SELECT sum(a.weight) FROM knows a JOIN knows b ON b.src = a.dst WHERE b.weight > 5
----
61

query rowsort
SELECT a.src, count(*) FROM knows a JOIN knows b ON b.src = a.dst GROUP BY a.src
----
10 | 9
15 | 5
20 | 8
30 | 1
40 | 7
50 | 15
55 | 1
70 | 8
80 | 1

query rowsort
SELECT a.dst, count(*) FROM knows a JOIN knows b ON b.src = a.dst GROUP BY a.dst
----
10 | 12
20 | 9
30 | 2
40 | 3
50 | 20
55 | 1
70 | 6
80 | 2

query rowsort
SELECT b.dst, count(*), sum(a.weight) FROM knows a JOIN knows b ON b.src = a.dst GROUP BY b.dst
----
10 | 14 | 59
20 | 12 | 75
30 | 2 | 2
40 | 4 | 15
50 | 6 | 16
55 | 1 | NULL
70 | 7 | 37
80 | 4 | 20
85 | 2 | 4
99 | 3 | 12

query rowsort
SELECT a.src, b.dst, count(*) FROM knows a JOIN knows b ON b.src = a.dst GROUP BY a.src, b.dst
  HAVING count(*) > 2
----
10 | 10 | 4
15 | 20 | 3
20 | 20 | 3
40 | 20 | 3
50 | 10 | 3
50 | 50 | 4
50 | 70 | 3
50 | 99 | 3
70 | 10 | 3
70 | 20 | 3

query rowsort
SELECT b.rank, count(*) FROM knows a JOIN knows b ON b.src = a.dst GROUP BY b.rank
----
-3 | 4
0 | 43
1 | 4
2 | 4

query
SELECT count(*) FROM person x JOIN knows a ON a.src = x.vid JOIN knows b ON b.src = a.dst
  JOIN person z ON z.vid = b.dst WHERE x.age < 35 AND z.age > 30
----
13

query
SELECT count(*) FROM person x JOIN knows a ON a.src = x.vid JOIN knows b ON b.src = a.dst
  JOIN person z ON z.vid = b.dst WHERE x.age < 30 OR z.age > 50
----
17

query
SELECT count(*) FROM person x JOIN knows a ON a.src = x.vid JOIN knows b ON b.src = a.dst
  JOIN person z ON z.vid = b.dst WHERE x.age < z.age
----
10

query
SELECT count(*) FILTER (WHERE a.weight > 4), count(*) FILTER (WHERE b.rank <> 0),
  sum(CASE WHEN a.src = b.dst THEN 1 ELSE 0 END) FROM knows a JOIN knows b ON b.src = a.dst
----
27 | 12 | 13

# With no path there is no group, but a whole-table count is 0 and a sum NULL.
query
SELECT count(*), sum(a.weight), max(a.src) FROM knows a JOIN knows b ON b.src = a.dst WHERE a.dst = '99'
----
0 | NULL | NULL

query
SELECT count(*), sum(a.weight) FROM knows a JOIN blocks b ON b.src = a.dst
----
0 | NULL

query rowsort
SELECT a.src, count(*) FROM knows a JOIN blocks b ON b.src = a.dst GROUP BY a.src
----

# An expression is not computed for a row that the join drops: Gus, who is 19, has no edge.
query
SELECT sum(1000 / (p.age - 19)) FROM person p JOIN knows k ON k.src = p.vid
----
1247

# Longer paths and stars.
query rowsort
SELECT a.src, count(*), sum(b.weight) FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = b.dst
  GROUP BY a.src
----
10 | 25 | 94
15 | 15 | 45
20 | 23 | 102
30 | 1 | 6
40 | 17 | 56
50 | 41 | 186
55 | 1 | 5
70 | 24 | 72
80 | 1 | 6

query rowsort
SELECT p.city, count(*) FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = b.dst
  JOIN knows d ON d.src = c.dst JOIN person p ON p.vid = d.dst GROUP BY p.city
----
Lima | 41
NULL | 123
Oslo | 102
Rome | 87

query
SELECT count(*), sum(c.weight) FROM knows a JOIN knows b USING (src) JOIN knows c USING (src)
----
244 | 880

query rowsort
SELECT degree, count(*) FROM (SELECT count(*) AS degree FROM knows GROUP BY src) d GROUP BY degree
----
1 | 3
2 | 1
3 | 4
5 | 1

# A lateral aggregate has a row for every vertex, and for NULL.
query rowsort
SELECT vid, n FROM person, LATERAL (SELECT count(*) AS n FROM knows WHERE dst = vid) d
----
10 | 4
20 | 3
30 | 2
40 | 1
50 | 4
60 | 0
70 | 2
80 | 2

query rowsort
SELECT id, total FROM shortlist LEFT JOIN LATERAL (SELECT sum(weight) AS total FROM knows WHERE src = id AND weight > length(note)) d ON true
----
10 | 8
10 | 8
50 | 14
60 | NULL
77 | NULL
99 | NULL
NULL | NULL

query rowsort
SELECT vid, n FROM person LEFT JOIN LATERAL (SELECT count(*) AS n FROM knows WHERE src = vid) d ON n > 2
----
10 | 3
20 | 3
30 | NULL
40 | 3
50 | 5
60 | NULL
70 | 3
80 | NULL

query rowsort
SELECT vid, n FROM person JOIN LATERAL (SELECT count(*) AS n FROM knows WHERE src = vid HAVING count(*) < 5) d ON n * 10 > age
----
20 | 3
40 | 3

query rowsort
SELECT k.dst, n, m FROM knows k, person p,
  LATERAL (SELECT count(DISTINCT b.dst) AS n FROM knows a JOIN knows b ON b.src = a.dst WHERE a.src = p.vid) d,
  LATERAL (SELECT max(weight) AS m FROM knows WHERE dst = k.dst AND weight < n) e
  WHERE k.src = '50' AND p.vid = k.dst
----
10 | 5 | 4
20 | 5 | NULL
20 | 5 | NULL
20 | 5 | NULL
70 | 4 | 3

query rowsort
SELECT vid FROM person WHERE EXISTS (SELECT count(*) FROM knows WHERE src = vid HAVING count(*) = 3)
----
10
20
40
70

# Several calls in one lateral aggregate each see all of its rows.
query rowsort
SELECT id, d.* FROM shortlist, LATERAL (
  SELECT count(*), sum(weight), max(p.age), string_agg(p.name, ',' ORDER BY p.name)
  FROM knows JOIN person p ON p.vid = dst WHERE src = id) d
----
10 | 3 | 9 | 45 | Di,Di,Ed
10 | 3 | 9 | 45 | Di,Di,Ed
50 | 5 | 15 | 45 | Bo,Bo,Bo,Cy,Di
60 | 0 | NULL | NULL | NULL
77 | 0 | NULL | NULL | NULL
99 | 0 | NULL | NULL | NULL
NULL | 0 | NULL | NULL | NULL

query rowsort
SELECT vid, d.* FROM person, LATERAL (
  SELECT count(*) AS n, count(DISTINCT other) AS others, min(weight) FILTER (WHERE weight * 10 > age)
  FROM (SELECT src AS one, dst AS other, weight FROM knows UNION ALL SELECT dst, src, weight FROM knows) k
  WHERE one = vid HAVING count(*) > 1) d
  WHERE n > others
----
10 | 7 | 4 | 8
20 | 6 | 3 | 3
50 | 9 | 5 | 4
70 | 5 | 4 | NULL
80 | 3 | 2 | 6

query rowsort
SELECT vid, d.* FROM person, LATERAL (
  SELECT count(*), count(b.dst) FROM knows a LEFT JOIN knows b ON b.src = a.dst AND b.weight > a.weight
  WHERE a.src = vid AND NOT EXISTS (SELECT FROM knows WHERE src = a.dst AND dst = vid)) d
----
10 | 1 | 0
20 | 4 | 3
30 | 1 | 1
40 | 3 | 2
50 | 1 | 1
60 | 0 | 0
70 | 2 | 1
80 | 0 | 0

query rowsort
SELECT vid, d.* FROM person, LATERAL (
  SELECT count(*), max(weight) FROM knows a WHERE src = vid AND weight > (SELECT min(weight) FROM knows WHERE src = a.dst)) d
----
10 | 1 | 8
20 | 1 | 5
30 | 0 | NULL
40 | 1 | 7
50 | 3 | 7
60 | 0 | NULL
70 | 2 | 9
80 | 0 | NULL

query rowsort
SELECT vid, d.* FROM person, LATERAL (SELECT count(*), sum(weight) FROM knows WHERE src = vid GROUP BY ()) d
----
10 | 3 | 9
20 | 3 | 10
30 | 1 | 5
40 | 3 | 12
50 | 5 | 15
60 | 0 | NULL
70 | 3 | 21
80 | 1 | 6
