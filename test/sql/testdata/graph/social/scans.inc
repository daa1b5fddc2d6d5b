# One tag or edge type, whole and by key.

query rowsort names
SELECT * FROM person
----
vid | name | age | city
10 | Di | 45 | NULL
20 | Bo | 28 | Rome
30 | NULL | 62 | Rome
40 | Ed | 28 | Lima
50 | Ada | 31 | Oslo
60 | Gus | 19 | Lima
70 | Cy | NULL | Oslo
80 | Hal | 53 | Oslo

query rowsort names
SELECT * FROM knows
----
src | dst | rank | weight
10 | 10 | 0 | 1
10 | 10 | 2 | 8
10 | 40 | 0 | NULL
15 | 50 | 0 | 4
15 | 99 | 0 | 1
20 | 50 | 0 | 5
20 | 70 | 0 | 3
20 | 99 | 0 | 2
30 | 80 | 0 | 5
40 | 30 | 0 | 3
40 | 50 | 0 | 7
40 | 55 | 0 | 2
50 | 10 | 0 | 2
50 | 20 | -3 | NULL
50 | 20 | 0 | 5
50 | 20 | 1 | 7
50 | 70 | 0 | 1
55 | 30 | 0 | 6
70 | 10 | 0 | 4
70 | 50 | 0 | 9
70 | 85 | 0 | 8
80 | 80 | 0 | 6

query rowsort names
SELECT * FROM works_at
----
src | dst | rank | since
10 | 92 | 0 | 2019-01-01
20 | 91 | 0 | NULL
40 | 40 | 0 | 2010-10-10
50 | 91 | 0 | 2015-03-01
50 | 91 | 1 | 2021-07-15
70 | 99 | 0 | 2018-05-05
85 | 40 | 0 | 2020-02-29

query rowsort names
SELECT * FROM robot
----
vid | model

query rowsort names
SELECT * FROM blocks
----
src | dst | rank | reason

query rowsort
SELECT name FROM person WHERE vid = '50'
----
Ada

query rowsort
SELECT name FROM person WHERE '20' = vid AND age > 20
----
Bo

query rowsort
SELECT name FROM person WHERE vid = '20' AND age > 30
----

# A vertex without this tag, the end of a dangling edge, a VID never seen, and NULL.
query rowsort
SELECT name FROM person WHERE vid = '85'
----

query rowsort
SELECT name FROM person WHERE vid = '99'
----

query rowsort
SELECT name FROM person WHERE vid = '77'
----

query rowsort
SELECT name FROM person WHERE vid = NULL
----

query rowsort
SELECT name FROM person WHERE vid IN ('10', '77', '10', '85', NULL, '60')
----
Di
Gus

query rowsort
SELECT name FROM person WHERE vid = '10' OR vid = '20' OR age = 62
----
Bo
Di
NULL

query rowsort
SELECT name FROM person WHERE vid = '10' AND vid = '20'
----

query rowsort
SELECT name FROM person WHERE vid IN ('10', '20') AND vid IN ('20', '50')
----
Bo

query
SELECT count(*) FROM person WHERE vid <> '77'
----
8

query
SELECT count(*) FROM person WHERE vid NOT IN ('77', '50')
----
7

query
SELECT count(*) FROM person WHERE vid NOT IN ('50', NULL)
----
0

query
SELECT count(*) FROM person WHERE vid IS DISTINCT FROM '77'
----
8

query
SELECT count(*) FROM person WHERE vid IS NULL
----
0

query rowsort
SELECT vid, vid = '77', vid <> '77', vid IN ('77', '20'), vid IN ('10', NULL) FROM employee
----
10 | f | t | f | t
20 | f | t | t | NULL
50 | f | t | f | NULL
85 | f | t | f | NULL

query rowsort
SELECT dst, rank, weight FROM knows WHERE src = '50'
----
10 | 0 | 2
20 | -3 | NULL
20 | 0 | 5
20 | 1 | 7
70 | 0 | 1

query rowsort
SELECT src, rank, weight FROM knows WHERE dst = '50'
----
15 | 0 | 4
20 | 0 | 5
40 | 0 | 7
70 | 0 | 9

query rowsort
SELECT src, rank, weight FROM knows WHERE dst = '20'
----
50 | -3 | NULL
50 | 0 | 5
50 | 1 | 7

query rowsort
SELECT rank, weight FROM knows WHERE src = '50' AND dst = '20'
----
-3 | NULL
0 | 5
1 | 7

query rowsort
SELECT weight FROM knows WHERE src = '50' AND dst = '20' AND rank = 1
----
7

query rowsort
SELECT weight FROM knows WHERE src = '50' AND dst = '77'
----

query rowsort
SELECT src, dst, rank FROM knows WHERE rank <> 0
----
10 | 10 | 2
50 | 20 | -3
50 | 20 | 1

query rowsort
SELECT src, rank FROM knows WHERE src = dst
----
10 | 0
10 | 2
80 | 0

query rowsort
SELECT src, dst FROM knows WHERE src = '15' OR dst = '30'
----
15 | 50
15 | 99
40 | 30
55 | 30

query rowsort
SELECT src, dst, rank FROM knows WHERE src IN ('10', '15', '10', '77') AND dst IN ('10', '99')
----
10 | 10 | 0
10 | 10 | 2
15 | 99 | 0

query rowsort
SELECT dst FROM knows WHERE src = '60'
----

query rowsort
SELECT dst FROM knows WHERE src = '93'
----

query rowsort
SELECT dst FROM blocks WHERE src = '50'
----

query rowsort
SELECT dst FROM knows WHERE src = (SELECT vid FROM person WHERE name = 'Ed')
----
30
50
55

query rowsort
SELECT dst FROM knows WHERE src = (SELECT vid FROM person WHERE name = 'nobody')
----

statement error 21000
SELECT dst FROM knows WHERE src = (SELECT vid FROM person WHERE city = 'Oslo')
