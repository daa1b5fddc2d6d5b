# IN, EXISTS and their negations: a row comes once, however many edges match.

query rowsort
SELECT name FROM person WHERE vid IN (SELECT dst FROM knows WHERE src = '50')
----
Bo
Cy
Di

query rowsort
SELECT name FROM person WHERE vid = ANY (SELECT dst FROM knows WHERE src = '50')
----
Bo
Cy
Di

query rowsort
SELECT name FROM person p WHERE EXISTS (SELECT 1 FROM knows WHERE src = '50' AND dst = p.vid)
----
Bo
Cy
Di

query rowsort
SELECT name FROM person p WHERE '50' IN (SELECT src FROM knows WHERE dst = p.vid)
----
Bo
Cy
Di

query rowsort
SELECT vid FROM person p WHERE EXISTS (SELECT FROM knows WHERE src = p.vid)
----
10
20
30
40
50
70
80

query rowsort
SELECT vid FROM person p WHERE NOT EXISTS (SELECT FROM knows WHERE src = p.vid)
----
60

query rowsort
SELECT vid FROM company c WHERE NOT EXISTS (SELECT FROM works_at WHERE dst = c.vid)
----
93

query rowsort
SELECT vid FROM person WHERE vid NOT IN (SELECT dst FROM knows WHERE weight > 5)
----
40
60
70

query rowsort
SELECT vid FROM person WHERE vid <> ALL (SELECT src FROM works_at)
----
30
60
80

# The condition is on the edge, on the outer row, or on both.
query rowsort
SELECT vid FROM person p WHERE EXISTS (SELECT FROM knows WHERE src = p.vid AND weight IS NULL)
----
10
50

query rowsort
SELECT vid FROM person p WHERE NOT EXISTS (SELECT FROM knows WHERE dst = p.vid AND weight > 6)
----
30
40
60
70
80

query rowsort
SELECT vid FROM person p WHERE EXISTS (SELECT FROM knows WHERE src = p.vid AND weight * 6 > p.age)
----
10
20
40
50

query rowsort
SELECT vid FROM person p WHERE NOT EXISTS (SELECT FROM knows WHERE src = p.vid AND p.age > 40)
----
20
40
50
60
70

query rowsort
SELECT vid FROM person p WHERE EXISTS (SELECT FROM knows WHERE src = p.vid AND dst = p.vid)
----
10
80

query rowsort
SELECT vid FROM person p WHERE NOT EXISTS (SELECT FROM knows WHERE src = p.vid AND dst <> p.vid)
----
60
80

# Tags as tests.
query rowsort
SELECT src, dst FROM knows k WHERE NOT EXISTS (SELECT FROM person WHERE vid = k.dst)
----
15 | 99
20 | 99
40 | 55
70 | 85

query rowsort
SELECT src, dst FROM knows WHERE src NOT IN (SELECT vid FROM person) OR dst NOT IN (SELECT vid FROM person)
----
15 | 50
15 | 99
20 | 99
40 | 55
55 | 30
70 | 85

query rowsort
SELECT src, dst, rank FROM knows WHERE src IN (SELECT vid FROM employee) AND dst IN (SELECT vid FROM employee)
----
10 | 10 | 0
10 | 10 | 2
20 | 50 | 0
50 | 10 | 0
50 | 20 | -3
50 | 20 | 0
50 | 20 | 1

query rowsort
SELECT vid FROM employee e WHERE NOT EXISTS (SELECT FROM person WHERE vid = e.vid AND age > 30)
----
20
85

# Edges as tests of edges.
query rowsort
SELECT src, dst, rank FROM knows a WHERE EXISTS (SELECT FROM knows b WHERE b.src = a.dst AND b.dst = a.src)
----
10 | 10 | 0
10 | 10 | 2
20 | 50 | 0
50 | 20 | -3
50 | 20 | 0
50 | 20 | 1
50 | 70 | 0
70 | 50 | 0
80 | 80 | 0

query rowsort
SELECT src, dst, rank FROM knows WHERE (dst, src) IN (SELECT src, dst FROM knows)
----
10 | 10 | 0
10 | 10 | 2
20 | 50 | 0
50 | 20 | -3
50 | 20 | 0
50 | 20 | 1
50 | 70 | 0
70 | 50 | 0
80 | 80 | 0

query
SELECT count(*) FROM knows a WHERE NOT EXISTS (SELECT FROM knows b WHERE b.src = a.dst AND b.dst = a.src)
----
13

query
SELECT count(*) FROM knows WHERE (dst, src) NOT IN (SELECT src, dst FROM knows)
----
13

query rowsort
SELECT src, dst, rank FROM knows a
  WHERE EXISTS (SELECT FROM knows b WHERE b.src = a.src AND b.dst = a.dst AND b.rank > a.rank)
----
10 | 10 | 0
50 | 20 | -3
50 | 20 | 0

query rowsort
SELECT src, dst FROM knows a WHERE NOT EXISTS (SELECT FROM knows b WHERE b.src = a.dst)
----
15 | 99
20 | 99
70 | 85

# Several hops inside.
query rowsort
SELECT name FROM person WHERE vid IN (SELECT dst FROM knows
  WHERE src IN (SELECT dst FROM knows WHERE src = '15'))
----
Bo
Cy
Di

query rowsort
SELECT name FROM person p WHERE EXISTS (SELECT FROM knows a JOIN knows b ON b.src = a.dst
  WHERE a.src = '15' AND b.dst = p.vid)
----
Bo
Cy
Di

query rowsort
SELECT vid FROM person p WHERE EXISTS (SELECT FROM knows k JOIN person f ON f.vid = k.dst
  WHERE k.src = p.vid AND f.age > p.age)
----
20
40
50

query rowsort
SELECT vid FROM person p WHERE EXISTS (SELECT FROM knows a
  WHERE a.src = p.vid AND EXISTS (SELECT FROM knows b WHERE b.src = a.dst AND b.dst = p.vid))
----
10
20
50
70
80

# Those whose every acquaintance is a person, and friends of friends who are not yet friends.
query rowsort
SELECT vid FROM person p WHERE NOT EXISTS (SELECT FROM knows k
  WHERE k.src = p.vid AND NOT EXISTS (SELECT FROM person WHERE vid = k.dst))
----
10
30
50
60
80

query rowsort
SELECT b.dst FROM knows a JOIN knows b ON b.src = a.dst
  WHERE a.src = '50' AND b.dst <> a.src AND NOT EXISTS (SELECT FROM knows c
  WHERE c.src = a.src AND c.dst = b.dst)
----
40
85
99
99
99

# As values, and under OR.
query rowsort
SELECT vid, EXISTS (SELECT FROM works_at WHERE src = p.vid), vid IN (SELECT dst FROM knows WHERE src = '40')
  FROM person p
----
10 | t | f
20 | t | f
30 | f | t
40 | t | f
50 | t | t
60 | f | f
70 | t | f
80 | f | f

query rowsort
SELECT vid FROM person p WHERE age < 20 OR EXISTS (SELECT FROM knows WHERE src = p.vid AND dst = '99')
----
20
60

# An aggregate gives a row even for no edges, and a LIMIT may give none.
query
SELECT count(*) FROM person p WHERE EXISTS (SELECT count(*) FROM knows WHERE src = p.vid)
----
8

query rowsort
SELECT vid FROM person p WHERE EXISTS (SELECT FROM knows WHERE src = p.vid OFFSET 3)
----
50

query
SELECT count(*) FROM person p WHERE EXISTS (SELECT FROM knows WHERE src = p.vid LIMIT 0)
----
0

# Empty tables.
query
SELECT count(*) FROM person p WHERE EXISTS (SELECT FROM blocks WHERE src = p.vid)
----
0

query
SELECT count(*) FROM person p WHERE NOT EXISTS (SELECT FROM blocks WHERE src = p.vid)
----
8

query
SELECT count(*) FROM knows WHERE dst NOT IN (SELECT vid FROM robot)
----
22
