# Joins on keys are traversals, in whichever order and syntax they are written.

explain
SELECT b.dst FROM knows a JOIN knows b ON b.src = a.dst WHERE a.src = '50'
----
has Expand
lacks Hash Join

explain
SELECT a.src FROM knows b, knows a WHERE a.dst = b.src AND b.dst = '50'
----
has Expand
lacks Hash Join

explain
SELECT b.name FROM person b, person a, knows k WHERE a.name = 'Ada' AND k.dst = b.vid AND a.vid = k.src
----
has Expand
lacks Hash Join

explain
WITH hop AS (SELECT src AS s, dst AS d FROM knows) SELECT b.d FROM hop a JOIN hop b ON b.s = a.d
  WHERE a.s = '70'
----
has Expand

explain
SELECT b.dst FROM (SELECT dst FROM knows WHERE src = '70') a JOIN (SELECT * FROM knows) b ON b.src = a.dst
----
has Expand
lacks Hash Join

explain
SELECT p.name, k.dst FROM person p LEFT JOIN knows k ON k.src = p.vid
----
has Expand

explain
SELECT name FROM person p WHERE EXISTS (SELECT FROM knows WHERE src = p.vid)
----
has Expand

explain
SELECT name FROM person p WHERE NOT EXISTS (SELECT FROM knows WHERE dst = p.vid)
----
has Expand

explain
SELECT dst FROM knows WHERE src IN (SELECT dst FROM knows WHERE src = '50')
----
has Expand

explain
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = a.src AND c.dst = b.dst
----
has Intersect
lacks Hash Join

explain
SELECT count(*) FROM knows c, knows b, knows a WHERE c.dst = a.src AND b.dst = c.src AND a.dst = b.src
----
has Intersect
lacks Hash Join

explain
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst WHERE EXISTS (SELECT FROM knows c WHERE c.src = a.src AND c.dst = b.dst)
----
has Intersect

explain
SELECT sum(a.weight + b.weight + c.weight) FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.src = a.src AND c.dst = b.dst
----
has Intersect

# A degree needs no aggregate.
explain
SELECT (SELECT count(*) FROM knows WHERE dst = vid) FROM person
----
has [left, count]
lacks Aggregate

# A join on properties is no walk.
explain
SELECT count(*) FROM knows a JOIN knows b ON a.weight = b.weight
----
lacks Expand | Intersect

explain
SELECT name, (SELECT count(*) FROM knows WHERE dst = p.vid) FROM person p
----
has Outer Rows
has count]

explain
SELECT p.vid, count(k.dst) FROM person p LEFT JOIN knows k ON k.src = p.vid GROUP BY p.vid
----
has [left, count]

explain
SELECT vid, n FROM person, LATERAL (SELECT count(*) AS n FROM knows WHERE dst = vid) d
----
lacks Nested Loop

explain
SELECT vid, n, total FROM person, LATERAL (SELECT count(*) AS n, sum(weight) AS total FROM knows WHERE dst = vid) d
----
lacks Nested Loop

explain
SELECT src, array_agg(dst) FROM knows GROUP BY src
----
has [clustered]

explain
SELECT k.dst, count(DISTINCT p.city) FROM knows k JOIN person p ON p.vid = k.src GROUP BY k.dst
----
has [clustered]

explain
SELECT src, row_number() OVER (PARTITION BY dst ORDER BY weight) FROM knows
----
has [clustered]

# Two lists come from one walk, so that their elements line up.
explain
SELECT vid, d.* FROM person, LATERAL (SELECT array_agg(src) AS whom, array_agg(weight) AS weights FROM knows WHERE dst = vid) d
----
has Nested Loop

explain
WITH RECURSIVE r (v) AS (SELECT vid FROM person WHERE vid = '20'
  UNION SELECT CASE WHEN src = v THEN dst ELSE src END FROM r JOIN knows ON src = v OR dst = v) SELECT count(*) FROM r
----
has Reach
