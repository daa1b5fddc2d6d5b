# Aggregates and windows by a vertex finish with a few vertices at a time. No group may be cut in two.

query rowsort
SELECT src, array_agg(dst ORDER BY weight, dst), count(DISTINCT dst) FROM knows GROUP BY src
----
10 | {10,10,40} | 2
15 | {99,50} | 2
20 | {99,70,50} | 3
30 | {80} | 1
40 | {55,30,50} | 3
50 | {70,10,20,20,20} | 3
55 | {30} | 1
70 | {10,85,50} | 3
80 | {80} | 1

query rowsort
SELECT dst, array_agg(src ORDER BY src), sum(DISTINCT weight) FROM knows WHERE weight > 1 OR src = dst GROUP BY dst
----
10 | {10,10,50,70} | 15
20 | {50,50} | 12
30 | {40,55} | 9
50 | {15,20,40,70} | 25
55 | {40} | 2
70 | {20} | 3
80 | {30,80} | 11
85 | {70} | 8
99 | {20} | 2

query rowsort
SELECT p.vid, p.name, string_agg(q.name, ',' ORDER BY q.name), count(k.dst)
  FROM person p LEFT JOIN knows k ON k.src = p.vid LEFT JOIN person q ON q.vid = k.dst GROUP BY p.vid
----
10 | Di | Di,Di,Ed | 3
20 | Bo | Ada,Cy | 3
30 | NULL | Hal | 1
40 | Ed | Ada | 3
50 | Ada | Bo,Bo,Bo,Cy,Di | 5
60 | Gus | NULL | 0
70 | Cy | Ada,Di | 3
80 | Hal | Hal | 1

query rowsort
SELECT k.dst, count(DISTINCT p.city) FROM knows k JOIN person p ON p.vid = k.src GROUP BY k.dst
----
10 | 1
20 | 1
30 | 1
40 | 0
50 | 3
55 | 1
70 | 2
80 | 2
85 | 1
99 | 1

query rowsort
SELECT a.src, count(DISTINCT b.dst), count(*) FROM knows a JOIN knows b ON b.src = a.dst GROUP BY a.src
----
10 | 5 | 9
15 | 3 | 5
20 | 5 | 8
30 | 1 | 1
40 | 5 | 7
50 | 6 | 15
55 | 1 | 1
70 | 4 | 8
80 | 1 | 1

query
SELECT src, weight > 3 AS heavy, count(*), max(dst) FROM knows GROUP BY 1, 2 ORDER BY 1, 2
----
10 | f | 1 | 10
10 | t | 1 | 10
10 | NULL | 1 | 40
15 | f | 1 | 99
15 | t | 1 | 50
20 | f | 2 | 99
20 | t | 1 | 50
30 | t | 1 | 80
40 | f | 2 | 55
40 | t | 1 | 50
50 | f | 2 | 70
50 | t | 2 | 20
50 | NULL | 1 | 20
55 | t | 1 | 30
70 | t | 3 | 85
80 | t | 1 | 80

query
SELECT p.vid, sum(k.weight) FROM person p JOIN knows k ON k.dst = p.vid JOIN shortlist s ON s.id = k.src GROUP BY p.vid ORDER BY 1
----
10 | 20
20 | 12
40 | NULL
70 | 1

# The unmatched rows of a full join come last, and all have the same NULL key.
query rowsort
SELECT p.vid, array_agg(s.note ORDER BY s.note) FROM person p FULL JOIN shortlist s ON s.id = p.vid GROUP BY p.vid
----
10 | {b,c}
20 | {NULL}
30 | {NULL}
40 | {NULL}
50 | {a}
60 | {NULL}
70 | {NULL}
80 | {NULL}
NULL | {d,e,f}

# One clustered aggregate over another.
query rowsort
SELECT src, array_agg(n ORDER BY n), count(DISTINCT w.dst)
  FROM (SELECT src, count(DISTINCT weight) + count(*) AS n FROM knows GROUP BY src) d LEFT JOIN works_at w USING (src) GROUP BY src
----
10 | {5} | 1
15 | {4} | 0
20 | {6} | 1
30 | {2} | 0
40 | {6} | 1
50 | {9,9} | 1
55 | {2} | 0
70 | {6} | 1
80 | {2} | 0

query rowsort
SELECT src, dst, weight FROM (
  SELECT *, row_number() OVER (PARTITION BY src ORDER BY weight DESC, dst) AS place FROM knows) k WHERE place <= 2
----
10 | 10 | 8
10 | 40 | NULL
15 | 50 | 4
15 | 99 | 1
20 | 50 | 5
20 | 70 | 3
30 | 80 | 5
40 | 30 | 3
40 | 50 | 7
50 | 20 | 7
50 | 20 | NULL
55 | 30 | 6
70 | 50 | 9
70 | 85 | 8
80 | 80 | 6

query rowsort
SELECT dst, src, rank() OVER w, sum(weight) OVER w, count(*) OVER (PARTITION BY src) FROM knows
  WINDOW w AS (PARTITION BY dst ORDER BY weight)
----
10 | 10 | 1 | 1 | 3
10 | 10 | 4 | 15 | 3
10 | 50 | 2 | 3 | 5
10 | 70 | 3 | 7 | 3
20 | 50 | 1 | 5 | 5
20 | 50 | 2 | 12 | 5
20 | 50 | 3 | 12 | 5
30 | 40 | 1 | 3 | 3
30 | 55 | 2 | 9 | 1
40 | 10 | 1 | NULL | 3
50 | 15 | 1 | 4 | 2
50 | 20 | 2 | 9 | 3
50 | 40 | 3 | 16 | 3
50 | 70 | 4 | 25 | 3
55 | 40 | 1 | 2 | 3
70 | 20 | 2 | 4 | 3
70 | 50 | 1 | 1 | 5
80 | 30 | 1 | 5 | 1
80 | 80 | 2 | 11 | 1
85 | 70 | 1 | 8 | 3
99 | 15 | 1 | 1 | 2
99 | 20 | 2 | 3 | 3

query rowsort
SELECT p.vid, q.name, dense_rank() OVER (PARTITION BY p.vid, q.city ORDER BY q.age)
  FROM person p JOIN knows k ON k.src = p.vid JOIN person q ON q.vid = k.dst
----
10 | Di | 1
10 | Di | 1
10 | Ed | 1
20 | Ada | 1
20 | Cy | 2
30 | Hal | 1
40 | Ada | 1
40 | NULL | 1
50 | Bo | 1
50 | Bo | 1
50 | Bo | 1
50 | Cy | 1
50 | Di | 1
70 | Ada | 1
70 | Di | 1
80 | Hal | 1

query
SELECT count(*) FROM (SELECT src, array_agg(dst) FROM knows GROUP BY src LIMIT 4) d
----
4
