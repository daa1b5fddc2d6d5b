-- What makes the folder format1. Blank lines separate transactions, and "name: " runs one in that space.
-- There is no checkpoint at the end, so the log has every kind of change too.
CREATE SPACE named (vid_type = fixed_string(12), tags_per_vertex = at_least_one, dangling_edges = reject, partition_num = 4)

CREATE SPACE dropped

DROP SPACE dropped

CREATE TYPE mood AS ENUM ('sad', 'glad');
CREATE SCHEMA extra;
CREATE SEQUENCE extra.falling AS smallint INCREMENT -2 MINVALUE -100 MAXVALUE 50 START 40 CYCLE;
CREATE TABLE every_type (
    id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, a bool, b int2, c int8, d float4, e float8, f numeric(12, 3), g text,
    h varchar(5), i char(3), j name, k "char", l bytea, m date, n time, o timetz, p timestamp(3), q timestamptz, r interval,
    s uuid, t json, u jsonb, v oid, w mood, x int[], y text[], z mood[], twice int GENERATED ALWAYS AS (b * 2) STORED);
INSERT INTO every_type (a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y, z) VALUES
    (true, -7, 9223372036854775807, 1.5, '-0', -12345.678, 'é"', 'abcde', 'x', 'n', 'c', '\x00ff', '2024-02-29', '23:59:59.5',
     '01:02+05:30', '1999-12-31 23:59:59.123', '2020-01-01 00:00+01', '1 year 2 days 03:04:05',
     'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '{"b": 1,  "a": [null]}', '{"b": 1.50, "a": [true, "x"]}', 4294967295, 'glad',
     '[0:1][1:2]={{1,2},{NULL,4}}', '{a,"b c"}', '{sad,glad}'),
    (false, 300, -1, 'NaN', 'Infinity', 'NaN', '', '', '', '', '', '', '-infinity', '00:00', '00:00-12', 'infinity', '0001-01-01 BC', '-1 mons',
     '00000000-0000-0000-0000-000000000000', 'null', '[]', 0, 'sad', '{}', '{NULL}', '{}');
INSERT INTO every_type DEFAULT VALUES;
CREATE TABLE reference (a regproc, b regclass, c regtype, d regnamespace, e regrole);
INSERT INTO reference VALUES (1::oid, 2::oid, 23::oid, 2200::oid, 10::oid)

CREATE TAG person (name text NOT NULL UNIQUE, age int CHECK (age >= 0), gone text);
CREATE EDGE knows FROM person TO person (since date DEFAULT '2001-01-01');
CREATE TABLE extra.bulk (n int, word text, same float8, owner bigint REFERENCES person ON DELETE SET NULL);
CREATE INDEX ON extra.bulk (n DESC, lower(word)) INCLUDE (same) WHERE n > 5;
CREATE VIEW adult AS SELECT vid, name FROM person WHERE age >= 18;
COMMENT ON TABLE person IS 'People';
INSERT INTO person VALUES (30, 'Cy', 35, 'x'), (10, 'Ada', 31, 'y'), (20, 'Bo', 8, NULL);
INSERT INTO knows (src, dst, rank) VALUES (10, 20, 0), (10, 20, 5), (30, 10, -1);
INSERT INTO graph_vertices (vid) VALUES (99);
INSERT INTO extra.bulk SELECT i, nullif('w' || i % 3, 'w0'), 0.25, 10 FROM generate_series(1, 1030) i

DELETE FROM extra.bulk WHERE n % 500 = 0;
ALTER TABLE person DROP gone, ADD level numeric DEFAULT 1.50;
SELECT nextval('extra.falling')

named: CREATE TAG city (size int); CREATE EDGE road (km float4);
INSERT INTO city VALUES ('Oslo', 1), ('', 2), ('Århus', NULL);
INSERT INTO road (src, dst, km) VALUES ('Oslo', 'Århus', 0.1), ('', '', NULL)

CHECKPOINT

ALTER TYPE mood ADD VALUE 'calm' BEFORE 'glad'

INSERT INTO every_type (a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y, z)
    SELECT a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y, z FROM every_type ORDER BY id;
INSERT INTO person (name, age) VALUES ('Di', 40);
UPDATE person SET age = 9 WHERE vid = 20;
DELETE FROM knows WHERE rank = 5;
DELETE FROM extra.bulk WHERE n > 6;
CREATE TABLE later (n serial, word text);
INSERT INTO later (word) SELECT 'w' || i % 2 FROM generate_series(1, 256) i;
CREATE SEQUENCE unused; SELECT setval('unused', 7, false);
CREATE VIEW names AS SELECT name FROM adult

CREATE ROLE readers; CREATE USER ann PASSWORD 'fixture' IN ROLE readers; ALTER ROLE ann SET work_mem = 100;
GRANT SELECT ON person TO readers; GRANT ROLE guest ON named TO ann; ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO ann

DELETE FROM later WHERE n > 2

named: TRUNCATE road; INSERT INTO road (src, dst, km) VALUES ('Århus', 'Oslo', 2); INSERT INTO city VALUES ('Bergen', 3)
