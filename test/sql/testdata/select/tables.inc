# Plain tables with repeats and NULLs, for the topics in this folder.

statement ok
CREATE TABLE dept (id int, name text, budget numeric(8, 2));
CREATE TABLE emp (id int PRIMARY KEY, name varchar(10), dept int, boss int, pay int8, hired date);
CREATE TABLE l (k int, a text);
CREATE TABLE r (k int8, b text);
CREATE TABLE nothing (k int, c text);
INSERT INTO dept VALUES (1, 'sales', 1000.50), (2, 'lab', 250), (3, 'empty', NULL), (NULL, 'limbo', 0);
INSERT INTO emp VALUES (1, 'Ada', 1, NULL, 300, '2015-03-01'), (2, 'Bo', 1, 1, 200, '2018-11-30'),
  (3, 'Cy', 2, 1, 200, NULL), (4, 'Di', 2, 3, NULL, '2020-02-29');
INSERT INTO emp VALUES (5, 'ed', NULL, 3, 100, '2018-11-30'), (6, NULL, 9, 5, 150, '2024-12-31'), (7, 'Gus', 1, 2, 200, '2021-06-15');
INSERT INTO l VALUES (1, 'l1'), (2, 'l2'), (2, 'l2b'), (3, NULL), (NULL, 'ln');
INSERT INTO r VALUES (2, 'r2'), (2, 'r2b'), (3, 'r3'), (4, NULL), (NULL, 'rn')
