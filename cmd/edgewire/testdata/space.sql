CREATE SCHEMA "Odd ""one""";
CREATE TYPE mood AS ENUM ('sad', 'it''s \ fine');
ALTER TYPE mood ADD VALUE 'so-so' AFTER 'sad';
CREATE SEQUENCE ticket AS int START -5 INCREMENT -5 MINVALUE -100 MAXVALUE -1 CYCLE;
CREATE SEQUENCE unused;
CREATE TABLE customer (
    id serial PRIMARY KEY, gone int, "E-mail" text UNIQUE CHECK ("E-mail" <> ''), mood mood DEFAULT 'sad', moods mood[],
    ticket int DEFAULT nextval('ticket'), number bigint GENERATED ALWAYS AS IDENTITY (START 10), twice int GENERATED ALWAYS AS (id * 2) STORED,
    boss int REFERENCES customer ON DELETE SET NULL, favourite regclass
);
ALTER TABLE customer DROP gone;
CREATE TABLE "Odd ""one"""."../a b;" ("x""; DROP TABLE customer; --" int, "X" text, x text);
CREATE TABLE "A" (a int);
CREATE TABLE a (a int);
CREATE TABLE nothing ();
CREATE TABLE far AS SELECT timestamp '294276-12-31' AS day;
CREATE INDEX by_mail ON customer (lower("E-mail") DESC) INCLUDE (mood) WHERE id > 0;
CREATE UNIQUE INDEX by_number ON customer (number);
CREATE TAG player (name text NOT NULL, age int);
CREATE TAG team;
CREATE EDGE follow (degree int);
CREATE EDGE serve FROM player TO team (year int);
CREATE TABLE link (since int, dst varchar(8), src varchar(8)) USING edge WITH (label = 'team');
ALTER TABLE player RENAME CONSTRAINT player_pkey TO "player key";
CREATE VIEW early AS SELECT 1 AS id;
CREATE VIEW late AS SELECT id FROM customer;
CREATE OR REPLACE VIEW early AS SELECT id FROM late;
CREATE VIEW fan AS SELECT * FROM GRAPH_TABLE (MATCH (a:player)-[:follow]->(b:player) COLUMNS (a.name AS who, b.name AS whom));
COMMENT ON SCHEMA "Odd ""one""" IS 'schema';
COMMENT ON TYPE mood IS 'type';
COMMENT ON TABLE player IS E'it''s a \\ tag\n';
COMMENT ON COLUMN customer."E-mail" IS 'column';
COMMENT ON COLUMN fan.who IS 'column of a view';
COMMENT ON VIEW fan IS 'view';
COMMENT ON INDEX by_mail IS 'index';
COMMENT ON SEQUENCE ticket IS 'sequence';
COMMENT ON CONSTRAINT customer_pkey ON customer IS 'constraint';

INSERT INTO customer ("E-mail", moods, boss, favourite) VALUES ('a', '{sad,NULL}', 2, 'player'), (NULL, NULL, 1, NULL);
INSERT INTO "Odd ""one"""."../a b;" VALUES (1, 'upper', 'lower');
INSERT INTO "A" VALUES (1);
INSERT INTO a VALUES (-1), (-1);
ALTER TABLE a ADD CONSTRAINT positive CHECK (a > 0) NOT VALID;
INSERT INTO nothing SELECT FROM generate_series(1, 2);
INSERT INTO player VALUES ('p1', 'Ada', 31), ('p2', 'Bo', NULL), ('', 'Nameless', 1);
INSERT INTO team VALUES ('t1'), ('p2');
INSERT INTO graph_vertices VALUES ('alone');
INSERT INTO follow VALUES ('p1', 'p2', 0, 90), ('p1', 'p2', -7, 10), ('p2', 'nobody', 0, 1);
INSERT INTO serve VALUES ('p1', 't1', 0, 2001);
INSERT INTO link (src, dst, since) VALUES ('t1', 'alone', 1999);
