edgewire-only

statement ok
CREATE SPACE g (vid_type = text)

connect g

statement ok
CREATE TAG person (name text, age int);
CREATE TAG author (name text, books int);
CREATE TAG city (name text);
CREATE EDGE knows (since int, cost numeric);
CREATE EDGE residence (since int) WITH (label = 'lives');
INSERT INTO person VALUES ('a', 'Ada', 30), ('b', NULL, 40), ('c', 'Cy', 35), ('d', 'Dee', 50);
INSERT INTO author VALUES ('b', 'Quill', 3);
INSERT INTO city VALUES ('x', 'Exe');
INSERT INTO knows (src, dst, since, cost) VALUES ('a', 'b', 2001, 0.1), ('b', 'c', 2002, 0.2), ('a', 'c', 2010, 1), ('c', 'd', 2005, 2);
INSERT INTO residence (src, dst, since) VALUES ('c', 'x', 1999)
