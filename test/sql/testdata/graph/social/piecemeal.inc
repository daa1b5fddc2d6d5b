# The graph of bulk.inc, by many statements. Edges come before and after their ends, and the edges of one vertex,
# even of one pair, come apart.

statement ok
INSERT INTO knows VALUES ('80', '80', 0, 6), ('50', '20', 0, 5), ('70', '85', 0, 8), ('40', '55', 0, 2);
INSERT INTO person VALUES ('40', 'Ed', 28, 'Lima'), ('80', 'Hal', 53, 'Oslo');
INSERT INTO knows VALUES ('10', '10', 0, 1);
INSERT INTO employee VALUES ('20', NULL);
INSERT INTO knows VALUES ('50', '70', 0, 1);
INSERT INTO works_at VALUES ('50', '91', 1, '2021-07-15');
INSERT INTO person VALUES ('10', 'Di', 45, NULL);
INSERT INTO knows VALUES ('15', '99', 0, 1);
INSERT INTO knows VALUES ('50', '20', -3, NULL), ('20', '70', 0, 3);
INSERT INTO company VALUES ('93', 'Core');
INSERT INTO person VALUES ('70', 'Cy', NULL, 'Oslo');
INSERT INTO works_at VALUES ('70', '99', 0, '2018-05-05'), ('10', '92', 0, '2019-01-01')

# A query in between must leave nothing cached that later rows make stale.
query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst JOIN person p ON p.vid = b.dst
----
4

statement ok
COPY knows (dst, src, weight) FROM STDIN (FORMAT csv)
<<<<
10,70,4
50,70,9
99,20,2
40,10,
50,40,7
30,40,3

# A statement that fails must leave nothing behind, not even for the VID that only it names.
statement error 23505
INSERT INTO knows VALUES ('77', '60', 0, 1), ('60', '50', 0, 1), ('50', '20', 0, 1)

statement ok
INSERT INTO person VALUES ('30', NULL, 62, 'Rome');
INSERT INTO knows VALUES ('30', '80', 0, 5);
INSERT INTO company VALUES ('40', 'Ed Ltd'), ('91', 'Acme');
INSERT INTO knows VALUES ('20', '50', 0, 5);
INSERT INTO employee VALUES ('10', 3000), ('85', 900);
INSERT INTO knows VALUES ('50', '10', 0, 2);
INSERT INTO works_at VALUES ('40', '40', 0, '2010-10-10');
INSERT INTO person VALUES ('60', 'Gus', 19, 'Lima');
INSERT INTO knows VALUES ('15', '50', 0, 4);
INSERT INTO works_at VALUES ('20', '91', 0, NULL);
INSERT INTO person VALUES ('50', 'Ada', 31, 'Oslo');
INSERT INTO knows VALUES ('55', '30', 0, 6);
INSERT INTO works_at VALUES ('85', '40', 0, '2020-02-29');
INSERT INTO company VALUES ('92', 'Bolt');
INSERT INTO knows VALUES ('10', '10', 2, 8);
INSERT INTO employee VALUES ('50', 1200.50);
INSERT INTO works_at VALUES ('50', '91', 0, '2015-03-01');
INSERT INTO person VALUES ('20', 'Bo', 28, 'Rome');
INSERT INTO knows VALUES ('50', '20', 1, 7)

query
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst JOIN person p ON p.vid = b.dst
----
49
