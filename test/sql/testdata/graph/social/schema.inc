# A small graph with all that makes a traversal go wrong:
#
#   parallel edges  50→20 three times, and 50 works at 91 twice
#   self-loops      10→10 twice, 80→80
#   dangling edges  15 is only a source, 99 only a target, and 55 is both
#   several tags    50, 20 and 10 are employees, 40 is a company too, 85 is only an employee
#   no edges        60 and 93
#   empty tables    robot and blocks
#
# VIDs first appear out of order, so their dense ids do not sort as they do.

statement ok
CREATE TAG person (name text, age int, city text);
CREATE TAG employee (salary numeric(8, 2));
CREATE TAG company (name text);
CREATE TAG robot (model text);
CREATE EDGE knows (weight int);
CREATE EDGE works_at (since date);
CREATE EDGE blocks (reason text)

# A plain table, with a repeat, a NULL and an id (77) that the graph has never seen.
statement ok
INSERT INTO shortlist VALUES ('50', 'a'), ('10', 'b'), ('10', 'c'), ('77', 'd'), (NULL, 'e'), ('99', 'f'),
  ('60', NULL)
