# Graph columns beside a plain table, VALUES and literals, whose ids may repeat, be NULL or be unknown.

query rowsort
SELECT s.note, p.name FROM shortlist s JOIN person p ON p.vid = s.id
----
NULL | Gus
a | Ada
b | Di
c | Di

query rowsort
SELECT s.note, s.id, p.name FROM shortlist s LEFT JOIN person p ON p.vid = s.id
----
NULL | 60 | Gus
a | 50 | Ada
b | 10 | Di
c | 10 | Di
d | 77 | NULL
e | NULL | NULL
f | 99 | NULL

query rowsort
SELECT s.id, p.vid FROM shortlist s FULL JOIN person p ON p.vid = s.id
----
10 | 10
10 | 10
50 | 50
60 | 60
77 | NULL
99 | NULL
NULL | 20
NULL | 30
NULL | 40
NULL | 70
NULL | 80
NULL | NULL

query rowsort
SELECT s.note, k.dst, k.rank FROM shortlist s JOIN knows k ON k.src = s.id
----
a | 10 | 0
a | 20 | -3
a | 20 | 0
a | 20 | 1
a | 70 | 0
b | 10 | 0
b | 10 | 2
b | 40 | 0
c | 10 | 0
c | 10 | 2
c | 40 | 0

query rowsort
SELECT s.note, k.src FROM knows k, shortlist s WHERE s.id = k.dst AND k.rank = 0
----
a | 15
a | 20
a | 40
a | 70
b | 10
b | 50
b | 70
c | 10
c | 50
c | 70
f | 15
f | 20

query rowsort
SELECT s.id, count(k.src) FROM shortlist s LEFT JOIN knows k ON k.src = s.id GROUP BY s.id
----
10 | 6
50 | 5
60 | 0
77 | 0
99 | 0
NULL | 0

query rowsort
SELECT e.vid, s.note FROM employee e LEFT JOIN shortlist s ON s.id = e.vid
----
10 | b
10 | c
20 | NULL
50 | a
85 | NULL

query rowsort
SELECT s.note, t.note, k.rank FROM shortlist s JOIN knows k ON k.src = s.id JOIN shortlist t ON t.id = k.dst
----
a | b | 0
a | c | 0
b | b | 0
b | b | 2
b | c | 0
b | c | 2
c | b | 0
c | b | 2
c | c | 0
c | c | 2

query rowsort
SELECT s.note, count(*), count(DISTINCT b.dst) FROM shortlist s JOIN knows a ON a.src = s.id
  JOIN knows b ON b.src = a.dst GROUP BY s.note
----
a | 15 | 6
b | 9 | 5
c | 9 | 5

query rowsort
SELECT vid FROM person WHERE vid IN (SELECT id FROM shortlist)
----
10
50
60

query rowsort
SELECT vid FROM person WHERE vid NOT IN (SELECT id FROM shortlist)
----

query rowsort
SELECT vid FROM person WHERE vid NOT IN (SELECT id FROM shortlist WHERE id IS NOT NULL)
----
20
30
40
70
80

query rowsort
SELECT vid FROM person p WHERE NOT EXISTS (SELECT FROM shortlist WHERE id = p.vid)
----
20
30
40
70
80

# An unknown id is not NULL: it is simply not there.
query rowsort
SELECT id FROM shortlist WHERE id NOT IN (SELECT vid FROM person)
----
77
99

query rowsort
SELECT id FROM shortlist s WHERE NOT EXISTS (SELECT FROM knows WHERE dst = s.id)
----
60
77
NULL

query rowsort
SELECT id, id IN (SELECT dst FROM knows), id IN (SELECT vid FROM robot) FROM shortlist
----
10 | t | f
10 | t | f
50 | t | f
60 | f | f
77 | f | f
99 | t | f
NULL | NULL | f

query rowsort
SELECT id, id = vid, id <> vid, id < vid FROM shortlist, person WHERE name = 'Ada'
----
10 | f | t | t
10 | f | t | t
50 | t | f | f
60 | f | t | f
77 | f | t | f
99 | f | t | f
NULL | NULL | NULL | NULL

# Two unknown ids are equal only if they are the same.
query rowsort
SELECT id FROM shortlist UNION SELECT vid FROM employee UNION SELECT '78'
----
10
20
50
60
77
78
85
99
NULL

query rowsort
SELECT id FROM shortlist EXCEPT SELECT dst FROM knows
----
60
77
NULL

query rowsort
SELECT dst FROM knows INTERSECT ALL SELECT id FROM shortlist
----
10
10
50
99

query rowsort
SELECT u.id, p.name FROM (SELECT id FROM shortlist UNION ALL SELECT dst FROM works_at WHERE src = '85') u
  LEFT JOIN person p ON p.vid = u.id
----
10 | Di
10 | Di
40 | Ed
50 | Ada
60 | Gus
77 | NULL
99 | NULL
NULL | NULL

query rowsort
SELECT s.note, coalesce(p.vid, s.id), CASE WHEN p.age > 40 THEN p.vid ELSE '78' END FROM shortlist s
  LEFT JOIN person p ON p.vid = s.id
----
NULL | 60 | 78
a | 50 | 78
b | 10 | 10
c | 10 | 10
d | 77 | 78
e | NULL | 78
f | 99 | 78

query rowsort
SELECT p.name, z.zone, count(*) FROM (VALUES ('Oslo', 'north'), ('Rome', 'south')) z (city, zone)
  JOIN person p USING (city) JOIN knows k ON k.src = p.vid GROUP BY 1, 2
----
Ada | north | 5
Bo | south | 3
Cy | north | 3
Hal | north | 1
NULL | south | 1
