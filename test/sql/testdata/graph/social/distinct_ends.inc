# DISTINCT over paths, which may drop repeats at each hop, but only where nothing else counts them.

query
SELECT count(DISTINCT src), count(DISTINCT dst), count(DISTINCT rank), count(DISTINCT weight) FROM knows
----
9 | 10 | 4 | 9

query rowsort
SELECT DISTINCT dst FROM knows WHERE src = '50'
----
10
20
70

query
SELECT count(*) FROM (SELECT DISTINCT src, dst FROM knows) pairs
----
19

query
SELECT count(DISTINCT b.dst) FROM knows a JOIN knows b ON b.src = a.dst WHERE a.src = '50'
----
6

query
SELECT count(*) FROM (SELECT DISTINCT b.dst FROM knows b, knows a WHERE b.src = a.dst AND a.src = '50') ends
----
6

query
SELECT count(*) FROM (SELECT b.dst FROM knows a JOIN knows b ON b.src = a.dst WHERE a.src = '50'
  GROUP BY b.dst) ends
----
6

query
SELECT count(DISTINCT dst) FROM knows WHERE src IN (SELECT dst FROM knows WHERE src = '50')
----
6

# Exactly that many hops: a vertex met at an earlier hop may be met again, or not.
query rowsort
SELECT DISTINCT c.dst FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = b.dst
  WHERE a.src = '15'
----
10
40
50
70
85
99

query rowsort
SELECT DISTINCT d.dst FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = b.dst
  JOIN knows d ON d.src = c.dst WHERE a.src = '55'
----
80

query
SELECT count(DISTINCT d.dst) FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = b.dst
  JOIN knows d ON d.src = c.dst WHERE a.src = '15'
----
8

query
SELECT count(DISTINCT a.src) FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = b.dst
  WHERE c.dst = '30'
----
3

query
SELECT count(DISTINCT b.dst) FROM knows a JOIN knows b ON b.src = a.dst WHERE a.src = '77'
----
0

# Beside an aggregate that needs the repeats.
query
SELECT count(DISTINCT b.dst), count(*), count(b.dst), sum(b.weight) FROM knows a JOIN knows b ON b.src = a.dst
  WHERE a.src = '50'
----
6 | 15 | 15 | 60

query
SELECT count(DISTINCT a.src), count(DISTINCT a.dst), count(DISTINCT b.dst), max(a.weight) FROM knows a
  JOIN knows b ON b.src = a.dst
----
9 | 8 | 10 | 9

# Earlier hops are still needed for a group, a result or a later condition.
query rowsort
SELECT a.src, count(DISTINCT c.dst) FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = b.dst
  GROUP BY a.src
----
10 | 8
15 | 6
20 | 7
30 | 1
40 | 7
50 | 8
55 | 1
70 | 8
80 | 1

query
SELECT count(*) FROM (SELECT DISTINCT a.src, c.dst FROM knows a JOIN knows b ON b.src = a.dst
  JOIN knows c ON c.src = b.dst) pairs
----
47

query rowsort
SELECT DISTINCT b.dst FROM knows a JOIN knows b ON b.src = a.dst WHERE b.weight > a.weight + 3
----
10
30
50
85

query rowsort
SELECT DISTINCT c.dst FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = b.dst
  WHERE a.src = '20' AND c.dst <> a.dst AND c.dst <> a.src
----
10
40
70
85
99

query rowsort
SELECT DISTINCT b.dst FROM knows a JOIN knows b ON b.src = a.dst WHERE a.src = '50' AND a.weight > 6
----
50
70
99

query rowsort
SELECT DISTINCT p.city FROM knows a JOIN knows b ON b.src = a.dst JOIN person p ON p.vid = b.dst
  WHERE a.src = '50'
----
Lima
NULL
Oslo

query
SELECT count(DISTINCT p.age), sum(DISTINCT p.age) FROM knows a JOIN knows b ON b.src = a.dst
  JOIN person p ON p.vid = b.dst
----
5 | 219

query
SELECT DISTINCT ON (a.src) a.src, b.dst FROM knows a JOIN knows b ON b.src = a.dst ORDER BY a.src, b.dst DESC
----
10 | 55
15 | 70
20 | 85
30 | 80
40 | 80
50 | 99
55 | 80
70 | 70
80 | 80

# Repeats inside a subquery that counts or cuts them stay.
query rowsort
SELECT DISTINCT n FROM (SELECT count(*) AS n FROM knows a JOIN knows b ON b.src = a.dst GROUP BY b.dst) counts
----
1
12
14
2
3
4
6
7

query rowsort
SELECT DISTINCT dst FROM (SELECT b.dst FROM knows a JOIN knows b ON b.src = a.dst WHERE a.src = '50'
  ORDER BY b.dst LIMIT 5) cut
----
10
40
50
