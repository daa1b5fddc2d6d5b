-- A made-up league.
CREATE TAG player (name text, age int);
CREATE TAG team (name text);
CREATE EDGE follow FROM player TO player (degree int);
CREATE EDGE serve FROM player TO team (start_year int, end_year int);

INSERT INTO player VALUES
    ('p1', 'Ada', 31), ('p2', 'Bo', 28), ('p3', 'Cy', 35), ('p4', 'Dee', 24),
    ('p5', 'Eli', 22), ('p6', 'Fay', 29), ('p7', 'Gus', 38), ('p8', 'Hana', 26),
    ('p9', 'Ivo', 33), ('p10', 'Jun', 21), ('p11', 'Kit', 27), ('p12', 'Lev', 30);

INSERT INTO team VALUES ('t1', 'Herons'), ('t2', 'Otters'), ('t3', 'Lynxes'), ('t4', 'Wrens');

INSERT INTO follow (src, dst, degree) VALUES
    ('p1', 'p2', 90), ('p1', 'p3', 75), ('p2', 'p1', 95), ('p2', 'p3', 60), ('p2', 'p4', 80),
    ('p3', 'p7', 85), ('p4', 'p1', 70), ('p4', 'p5', 90), ('p5', 'p1', 99), ('p5', 'p6', 55),
    ('p6', 'p3', 65), ('p6', 'p8', 88), ('p7', 'p3', 92), ('p8', 'p1', 77), ('p8', 'p9', 50),
    ('p9', 'p7', 81), ('p10', 'p1', 98), ('p10', 'p5', 72), ('p11', 'p12', 86), ('p12', 'p11', 84);

-- Gus served the Herons twice: the rank tells the two edges apart.
INSERT INTO serve (src, dst, rank, start_year, end_year) VALUES
    ('p1', 't1', 0, 2015, 2020), ('p1', 't2', 0, 2020, NULL), ('p2', 't2', 0, 2018, NULL),
    ('p3', 't1', 0, 2011, NULL), ('p4', 't3', 0, 2022, NULL), ('p5', 't3', 0, 2024, NULL),
    ('p6', 't4', 0, 2017, 2021), ('p6', 't1', 0, 2021, NULL), ('p7', 't1', 0, 2008, 2013),
    ('p7', 't4', 0, 2013, 2019), ('p7', 't1', 1, 2019, 2024), ('p8', 't2', 0, 2020, NULL),
    ('p9', 't4', 0, 2013, NULL), ('p11', 't3', 0, 2019, NULL), ('p12', 't4', 0, 2016, NULL);
