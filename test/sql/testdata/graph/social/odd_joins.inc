# Joins that look like traversals, but are not, or not only.

query
SELECT count(*) FROM person p JOIN knows k ON k.src = p.vid OR k.dst = p.vid
----
34

query
SELECT count(*) FROM person p JOIN knows k ON p.vid IN (k.src, k.dst)
----
34

query
SELECT count(*) FROM person p JOIN knows k ON k.src <> p.vid
----
157

query
SELECT count(*) FROM person p JOIN knows k ON k.src < p.vid
----
91

query
SELECT count(*) FROM person p JOIN knows k ON NOT (k.src <> p.vid)
----
19

query
SELECT count(*) FROM person p JOIN knows k ON k.src IS NOT DISTINCT FROM p.vid
----
19

query
SELECT count(*) FROM person p JOIN knows k ON (k.src = p.vid) IS NOT TRUE
----
157

query
SELECT count(*) FROM person p JOIN knows k ON (k.src = p.vid AND k.weight > 5) OR (k.src = p.vid AND p.age > 50)
----
7

query
SELECT count(*) FROM knows a JOIN knows b ON a.weight = b.weight
----
48

query
SELECT count(*) FROM knows a NATURAL JOIN knows b
----
20

query
SELECT count(*) FROM knows a JOIN knows b USING (src, dst)
----
30

query
SELECT count(*) FROM knows a JOIN knows b USING (src, dst, rank)
----
22

query
SELECT count(*) FROM knows a JOIN works_at b USING (src, rank)
----
15

# Redundant and contradictory equalities.
query
SELECT count(*) FROM knows a JOIN person p ON p.vid = a.dst
  JOIN knows b ON b.src = p.vid AND b.src = a.dst AND a.dst = b.src
----
54

query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst AND b.src = a.src
----
7

query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst AND b.dst = a.dst
----
10

query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst WHERE a.dst = '50' AND b.src = '20'
----
0

query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst WHERE a.dst = '50' AND b.src IN ('50', '20')
----
20

query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst AND false
----
0

query
SELECT count(*) FROM knows WHERE src = src
----
22

# The join key is computed.
query rowsort
SELECT k.src, k.dst, p.name FROM knows k
  JOIN person p ON p.vid = CASE WHEN k.src = '70' THEN k.dst ELSE k.src END WHERE '70' IN (k.src, k.dst)
----
20 | 70 | Bo
50 | 70 | Ada
70 | 10 | Di
70 | 50 | Ada

query rowsort
SELECT w.src, p.name FROM works_at w JOIN person p ON p.vid = least(w.src, w.dst)
----
10 | Di
20 | Bo
40 | Ed
50 | Ada
50 | Ada
70 | Cy
85 | Ed

query rowsort
SELECT w.src, c.name FROM works_at w LEFT JOIN company c ON c.vid = nullif(w.dst, w.src)
----
10 | Bolt
20 | Acme
40 | NULL
50 | Acme
50 | Acme
70 | NULL
85 | Ed Ltd

query rowsort
SELECT m.src, p.name FROM (SELECT src, max(dst) AS last FROM knows GROUP BY src) m
  JOIN person p ON p.vid = m.last
----
10 | Ed
30 | Hal
50 | Cy
55 | NULL
80 | Hal

query
SELECT count(*) FROM knows k JOIN person p ON p.vid::text = k.dst::text
----
18

query rowsort
SELECT k.src, p.name FROM knows k JOIN person p ON p.vid::int = k.dst::int + 10 WHERE k.src = '40'
----
40 | Ed
40 | Gus

# Names that only look like keys.
query
SELECT count(*) FROM (SELECT dst AS src, src AS dst FROM knows) a JOIN knows b ON b.src = a.dst
----
68

query rowsort
SELECT p.name FROM (SELECT src AS vid FROM works_at) w JOIN person p USING (vid)
----
Ada
Ada
Bo
Cy
Di
Ed
