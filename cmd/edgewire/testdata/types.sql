CREATE TABLE every (
    n int, b boolean, i2 smallint, i8 bigint, f4 real, f8 float8, exact numeric, money numeric(10, 2), wide numeric(38, 10), huge numeric(60, 5),
    t text, v varchar(5), c char(3), bytes bytea, u uuid, d date, clock time, zoned timetz, ts timestamp(3), tz timestamptz, span interval,
    j json, jb jsonb, o oid, ints int[], texts varchar(9)[], amounts numeric(5, 1)[], docs jsonb[], spans interval[], grid int[], odd numeric(4, 1)
);
INSERT INTO every (n) VALUES (1);
INSERT INTO every VALUES
    (2, true, -32768, 9223372036854775807, 0.1, 0.30000000000000004, 1.500, -12345678.90, -1234567890123456789012345678.0123456789, 1e50,
     E' two\r\nlines, "é" \\. ', '007', 'a', '\x00ff', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '2024-02-29', '24:00', '01:02:03+05:30',
     '1969-12-31 23:59:59.999', '2024-01-02 03:04:05.678901+02', '-1 year 2 days -00:00:00.000001',
     '{"b": 1,  "b": [2]}', '"x"', 4294967295, '{1,NULL,3}', '{"a,b","","NULL",NULL}', '{1.5}', '{"{\"a\": 1}"}', '{"1 day"}', '{{1,2},{3,4}}', 'NaN'),
    (3, false, 0, -9223372036854775808, 'NaN', '-Infinity', 'NaN', 0, 0, 0, '', '', '', '', NULL, 'infinity', '00:00', NULL, '-infinity', 'infinity', '0',
     'null', '[]', 0, '{}', '{}', '{}', '{}', '{}', '[0:1]={5,6}', 1.5),
    (4, NULL, NULL, NULL, '-0', 1e-320, 1e-30, NULL, NULL, NULL, ' padded ', NULL, NULL, NULL, NULL, '0044-03-15 BC', NULL, NULL, '99999-12-31', '0001-01-01 BC',
     '2000000 hours', NULL, NULL, NULL, '{NULL}', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO every (n, t) VALUES (5, 'Total');
