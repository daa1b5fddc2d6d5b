# VIDs sort and compare by value, not by the order in which they arrived.

query
SELECT vid FROM person ORDER BY vid
----
10
20
30
40
50
60
70
80

query
SELECT vid FROM person ORDER BY vid DESC LIMIT 3 OFFSET 1
----
70
60
50

query
SELECT src, dst, rank FROM knows ORDER BY src, dst, rank LIMIT 8
----
10 | 10 | 0
10 | 10 | 2
10 | 40 | 0
15 | 50 | 0
15 | 99 | 0
20 | 50 | 0
20 | 70 | 0
20 | 99 | 0

query
SELECT src, dst, rank FROM knows ORDER BY dst DESC, src, rank DESC LIMIT 6
----
15 | 99 | 0
20 | 99 | 0
70 | 85 | 0
30 | 80 | 0
80 | 80 | 0
20 | 70 | 0

query
SELECT dst, rank FROM knows WHERE src = '50' ORDER BY dst, rank
----
10 | 0
20 | -3
20 | 0
20 | 1
70 | 0

query
SELECT DISTINCT dst FROM knows ORDER BY dst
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

query
SELECT src, count(*) FROM knows GROUP BY src ORDER BY src DESC
----
80 | 1
70 | 3
55 | 1
50 | 5
40 | 3
30 | 1
20 | 3
15 | 2
10 | 3

query
SELECT p.name FROM knows k JOIN person p ON p.vid = k.dst WHERE k.src = '70' ORDER BY k.dst
----
Di
Ada

query
SELECT min(vid), max(vid) FROM person
----
10 | 80

query
SELECT min(vid), max(vid) FROM robot
----
NULL | NULL

query rowsort
SELECT src, min(dst), max(dst) FROM knows GROUP BY src
----
10 | 10 | 40
15 | 50 | 99
20 | 50 | 99
30 | 80 | 80
40 | 30 | 55
50 | 10 | 70
55 | 30 | 30
70 | 10 | 85
80 | 80 | 80

query
SELECT min(a.src), max(b.dst) FROM knows a JOIN knows b ON b.src = a.dst
----
10 | 99

# The bound need not be a VID.
query rowsort
SELECT vid FROM person WHERE vid < '40'
----
10
20
30

query rowsort
SELECT vid FROM person WHERE vid >= '45'
----
50
60
70
80

query rowsort
SELECT vid FROM person WHERE vid BETWEEN '25' AND '60'
----
30
40
50
60

query rowsort
SELECT src, dst FROM knows WHERE src > '50' AND dst <= '50'
----
55 | 30
70 | 10
70 | 50

query
SELECT count(*) FILTER (WHERE src < dst), count(*) FILTER (WHERE src >= dst) FROM knows
----
11 | 11

query rowsort
SELECT a.src, a.dst, b.dst FROM knows a JOIN knows b ON b.src = a.dst WHERE a.src < a.dst AND a.dst < b.dst
----
10 | 40 | 50
10 | 40 | 55
15 | 50 | 70
20 | 50 | 70
20 | 70 | 85
40 | 50 | 70
50 | 70 | 85

query rowsort
SELECT src, dst FROM knows WHERE (src, dst) > ('55', '30')
----
70 | 10
70 | 50
70 | 85
80 | 80

query rowsort
SELECT DISTINCT least(src, dst), greatest(src, dst) FROM knows WHERE '50' IN (src, dst)
----
10 | 50
15 | 50
20 | 50
40 | 50
50 | 70

query rowsort
SELECT vid FROM person WHERE vid > ALL (SELECT dst FROM knows WHERE src = '40')
----
60
70
80

query rowsort
SELECT vid::text || '!', length(vid::text), vid::int + 1 FROM employee
----
10! | 2 | 11
20! | 2 | 21
50! | 2 | 51
85! | 2 | 86
