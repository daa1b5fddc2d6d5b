CREATE SCHEMA archive;
CREATE TYPE mood AS ENUM ('sad', 'fine', 'glad');
CREATE SEQUENCE ticket START 100 INCREMENT 5;
CREATE TABLE customer (
    id serial PRIMARY KEY,
    name varchar(40) NOT NULL DEFAULT 'nobody' CHECK (name <> ''),
    "E-mail" text UNIQUE,
    gone int,
    mood mood DEFAULT 'fine',
    state varchar(8) CHECK (state IN ('new', 'old')),
    credit numeric(10, 2) DEFAULT 1.5 CHECK (credit >= 0 AND credit < 1000 OR credit IS NULL),
    notes text[] DEFAULT '{}',
    joined timestamptz(3) DEFAULT now(),
    active boolean DEFAULT true
);
ALTER TABLE customer DROP COLUMN gone;
CREATE TABLE purchase (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    customer int NOT NULL REFERENCES customer ON DELETE CASCADE,
    ticket bigint DEFAULT nextval('ticket'),
    amount int DEFAULT -1 CHECK (amount BETWEEN -1 AND 99),
    twice int GENERATED ALWAYS AS (amount * 2 + 1) STORED,
    code char(3),
    day date DEFAULT CURRENT_DATE,
    UNIQUE (customer, ticket)
);
CREATE TABLE archive.purchase (id bigint REFERENCES purchase, reason jsonb DEFAULT '{}');
CREATE INDEX ON purchase (day DESC, amount) WHERE amount > 0;
CREATE INDEX by_name ON customer (lower(name));
CREATE VIEW spender (who, total) AS SELECT c.name, sum(p.amount) FROM customer c JOIN purchase p ON p.customer = c.id GROUP BY c.name;
CREATE VIEW big_spender AS SELECT * FROM spender WHERE total > 5;
COMMENT ON TABLE customer IS 'Who buys';
COMMENT ON COLUMN customer.name IS 'What they''re called';
COMMENT ON CONSTRAINT customer_pkey ON customer IS 'The key';
COMMENT ON TYPE mood IS 'How they feel';
INSERT INTO customer (name, notes, joined) VALUES ('Ada', '{a,"b c"}', '2020-01-02'), (E'B\to', NULL, '2021-03-04');
INSERT INTO purchase (customer, amount, day) VALUES (1, 7, '2022-01-01'), (2, 3, '2022-01-02');
INSERT INTO archive.purchase VALUES (1, '{"why": 1}');
