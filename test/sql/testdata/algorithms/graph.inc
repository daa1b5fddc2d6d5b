# The triangle a→b→c→a, with a second a→b and a tail c→d; the pair x⇄y; a self-loop at z; and n, which has no edges.
statement ok
CREATE SPACE g (vid_type = fixed_string(8))

connect g

statement ok
CREATE TAG person (name text);
CREATE TAG nobody;
CREATE EDGE knows (cost int, note text);
CREATE EDGE unused;
INSERT INTO person VALUES ('n', 'Nia'), ('d', 'Dee'), ('c', 'Cy'), ('b', 'Bo'), ('a', 'Ada');
INSERT INTO knows (src, dst, rank, cost) VALUES
  ('z', 'z', 0, 1), ('y', 'x', 0, 1), ('x', 'y', 0, 1), ('a', 'b', 0, 5), ('a', 'b', 1, 2), ('b', 'c', 0, 1), ('c', 'a', 0, 9), ('c', 'd', 0, 0)
