package main

var rewordingViews = []string{
	`CREATE VIEW followed AS
		SELECT f.src AS follower, p.vid, p.name, p.age FROM follow f JOIN person p ON p.vid = f.dst`,
	`CREATE VIEW two_hops AS
		SELECT a.src AS origin, b.dst AS goal FROM follow a JOIN follow b ON b.src = a.dst`,
	`CREATE VIEW activity AS
		SELECT p.country, f.weight, f.since FROM follow f JOIN person p ON p.vid = f.src`,
	`CREATE VIEW strong_follow AS SELECT * FROM follow WHERE weight > 50`,
}

// rewordings ask the workload's questions as other people would write them. Some
// rest on the graph's having no dangling or parallel edge, and no name twice.
var rewordings = []query{
	{name: "hop1/comma", text: `
		SELECT name FROM person, follow WHERE dst = vid AND src = $1`},
	{name: "hop1/in", text: `
		SELECT name FROM person WHERE vid IN (SELECT dst FROM follow WHERE src = $1)`},
	{name: "hop1/exists", text: `
		SELECT name FROM person p WHERE EXISTS (SELECT 1 FROM follow f WHERE f.src = $1 AND f.dst = p.vid)`},
	{name: "hop1/correlated", text: `
		SELECT (SELECT name FROM person WHERE vid = f.dst) FROM follow f WHERE f.src = $1`},
	{name: "hop1/left", text: `
		SELECT p.name FROM follow f LEFT JOIN person p ON p.vid = f.dst WHERE f.src = $1`},
	{name: "hop1/view", text: `
		SELECT name FROM followed WHERE follower = $1`},
	{name: "hop1/pattern", text: `
		SELECT name FROM GRAPH_TABLE (MATCH (a:person {vid: $1})-[:follow]->(b:person) COLUMNS (b.name))`},
	{name: "hop1/column", ownAnswer: true, text: `
		SELECT p.country, f.weight FROM follow f JOIN person p ON p.vid = f.src WHERE f.dst = $1`},

	{name: "hop2/in", text: `
		SELECT count(DISTINCT dst) FROM follow WHERE src IN (SELECT dst FROM follow WHERE src = $1)`},
	{name: "hop2/exists", text: `
		SELECT count(*) FROM person p WHERE EXISTS (
			SELECT 1 FROM follow b, follow a WHERE b.dst = p.vid AND a.dst = b.src AND a.src = $1)`},
	{name: "hop2/cte", text: `
		WITH one AS (SELECT dst FROM follow WHERE src = $1),
		two AS (SELECT f.dst FROM follow f JOIN one ON f.src = one.dst GROUP BY f.dst)
		SELECT count(*) FROM two`},
	{name: "hop2/view", text: `
		SELECT count(DISTINCT goal) FROM two_hops WHERE origin = $1`},
	{name: "hop2/pattern", text: `
		SELECT count(DISTINCT vid) FROM GRAPH_TABLE (MATCH (a {vid: $1})-[:follow]->()-[:follow]->(c) COLUMNS (c.vid))`},
	{name: "hop2/column", text: `
		SELECT count(DISTINCT p.name) FROM follow a JOIN follow b ON b.src = a.dst JOIN person p ON p.vid = b.dst WHERE a.src = $1`},

	{name: "hop4/order", text: `
		SELECT count(DISTINCT d.dst) FROM follow d, follow b, follow c, follow a
		WHERE d.src = c.dst AND c.src = b.dst AND b.src = a.dst AND a.src = $1`},
	{name: "hop4/in", text: `
		SELECT count(DISTINCT dst) FROM follow WHERE src IN (
			SELECT dst FROM follow WHERE src IN (
				SELECT dst FROM follow WHERE src IN (SELECT dst FROM follow WHERE src = $1)))`},
	{name: "hop4/view", text: `
		SELECT count(*) FROM (
			SELECT DISTINCT far.goal FROM two_hops near JOIN two_hops far ON far.origin = near.goal WHERE near.origin = $1) goals`},
	{name: "hop4/recursive", text: `
		WITH RECURSIVE hops (vid, depth) AS (
			SELECT vid, 0 FROM person WHERE vid = $1
			UNION
			SELECT f.dst, h.depth + 1 FROM hops h JOIN follow f ON f.src = h.vid WHERE h.depth < 4)
		SELECT count(*) FROM hops WHERE depth = 4`},
	{name: "hop4/pattern", text: `
		SELECT count(DISTINCT vid) FROM GRAPH_TABLE (MATCH WALK (a:person {vid: $1})-[:follow]->{4}(e:person) COLUMNS (e.vid))`},

	{name: "shortest/backward", text: `
		SELECT hops FROM GRAPH_TABLE (
			MATCH ANY SHORTEST (b {vid: $2})<-[e:follow]-+(a {vid: $1}) COLUMNS (count(e) AS hops))`},
	{name: "shortest/where", text: `
		SELECT length FROM GRAPH_TABLE (
			MATCH p = ANY SHORTEST (a:person)-[:follow]->*(b:person) WHERE a.vid = $1 AND b.vid = $2
			COLUMNS (path_length(p) AS length))`},
	{name: "shortest/outside", text: `
		SELECT length FROM GRAPH_TABLE (
			MATCH p = ANY SHORTEST (a:person)-[:follow]->*(b:person)
			COLUMNS (a.vid AS origin, b.vid AS goal, path_length(p) AS length))
		WHERE origin = $1 AND goal = $2`},
	{name: "shortest/all", text: `
		SELECT DISTINCT length FROM GRAPH_TABLE (
			MATCH p = ALL SHORTEST (a:person {vid: $1})-[:follow]->*(b:person {vid: $2})
			COLUMNS (path_length(p) AS length))`},

	{name: "reach/comma", text: `
		WITH RECURSIVE reached (vid) AS (
			VALUES ($1::bigint)
			UNION
			SELECT dst FROM follow, reached WHERE vid = src)
		SELECT count(vid) FROM reached`},
	{name: "reach/view", text: `
		WITH RECURSIVE reached AS (
			SELECT vid FROM person WHERE vid = $1
			UNION
			SELECT f.vid FROM followed f JOIN reached r ON r.vid = f.follower)
		SELECT count(*) FROM reached`},
	{name: "reach/in", text: `
		WITH RECURSIVE reached (vid) AS (
			SELECT dst FROM follow WHERE src = $1
			UNION
			SELECT f.dst FROM reached r JOIN follow f ON f.src = r.vid)
		SELECT count(*) + 1 FROM person WHERE vid IN (SELECT vid FROM reached) AND vid <> $1`},
	{name: "reach/pattern", text: `
		SELECT count(*) FROM GRAPH_TABLE (MATCH ANY SHORTEST (a:person {vid: $1})-[:follow]->*(b:person) COLUMNS (b.vid))`},

	{name: "paths2/order", text: `
		SELECT count(*) FROM person z, person x, follow b, follow a
		WHERE z.age > 50 AND x.age < 30 AND b.dst = z.vid AND a.dst = b.src AND a.src = x.vid`},
	{name: "paths2/in", text: `
		SELECT count(*) FROM follow a JOIN follow b ON b.src = a.dst
		WHERE a.src IN (SELECT vid FROM person WHERE age < 30)
		AND EXISTS (SELECT 1 FROM person WHERE vid = b.dst AND age > 50)`},
	{name: "paths2/cte", text: `
		WITH young AS (SELECT f.dst AS vid, count(*) AS n FROM follow f JOIN person p ON p.vid = f.src WHERE p.age < 30 GROUP BY f.dst),
		elder AS (SELECT f.src AS vid, count(*) AS n FROM follow f JOIN person p ON p.vid = f.dst WHERE p.age > 50 GROUP BY f.src)
		SELECT sum(young.n * elder.n) FROM young JOIN elder USING (vid)`},
	{name: "paths2/view", text: `
		SELECT count(*) FROM two_hops JOIN person x ON x.vid = origin JOIN person z ON z.vid = goal WHERE x.age < 30 AND z.age > 50`},
	{name: "paths2/pattern", text: `
		SELECT count(*) FROM GRAPH_TABLE (
			MATCH (x:person WHERE x.age < 30)-[:follow]->()-[:follow]->(z:person WHERE z.age > 50) COLUMNS (x.vid))`},
	{name: "paths2/column", ownAnswer: true, text: `
		SELECT count(*) FROM person x JOIN follow a ON a.src = x.vid JOIN follow b ON b.src = a.dst
		WHERE x.country < 'C05' AND b.weight > 55`},

	{name: "triangles/order", text: `
		SELECT count(*) FROM follow bc, follow ac, follow ab WHERE ac.dst = bc.dst AND ab.src = ac.src AND ab.dst = bc.src`},
	{name: "triangles/exists", text: `
		SELECT count(*) FROM follow ab JOIN follow bc ON bc.src = ab.dst
		WHERE EXISTS (SELECT 1 FROM follow ac WHERE ac.src = ab.src AND ac.dst = bc.dst)`},
	{name: "triangles/view", text: `
		SELECT count(*) FROM two_hops JOIN follow ON (src, dst) = (origin, goal)`},
	{name: "triangles/pattern", text: `
		SELECT count(*) FROM GRAPH_TABLE (MATCH (a)-[:follow]->(b)-[:follow]->(c), (a)-[:follow]->(c) COLUMNS (a.vid))`},
	{name: "triangles/column", text: `
		SELECT count(ac.weight) FROM follow ab JOIN follow bc ON bc.src = ab.dst JOIN follow ac ON ac.src = ab.src AND ac.dst = bc.dst`},

	{name: "top_in/subquery", text: `
		SELECT p.vid, p.name, top.n FROM (SELECT dst, count(*) AS n FROM follow GROUP BY dst ORDER BY n DESC, dst LIMIT 10) top
		JOIN person p ON p.vid = top.dst ORDER BY top.n DESC, p.vid`},
	{name: "top_in/correlated", text: `
		SELECT vid, name, (SELECT count(*) FROM follow WHERE dst = vid) AS followers FROM person ORDER BY followers DESC, vid LIMIT 10`},
	{name: "top_in/left", text: `
		SELECT p.vid, p.name, count(f.src) FROM person p LEFT JOIN follow f ON f.dst = p.vid GROUP BY 1, 2 ORDER BY 3 DESC, 1 LIMIT 10`},
	{name: "top_in/view", text: `
		SELECT vid, name, count(*) FROM followed GROUP BY name, vid ORDER BY count(*) DESC, vid LIMIT 10`},
	{name: "top_in/pattern", text: `
		SELECT vid, name, count(*) FROM GRAPH_TABLE (MATCH (p:person)<-[:follow]-() COLUMNS (p.vid, p.name))
		GROUP BY vid, name ORDER BY count(*) DESC, vid LIMIT 10`},
	{name: "top_in/column", ownAnswer: true, text: `
		SELECT p.vid, p.country, count(*) AS follows FROM follow f JOIN person p ON p.vid = f.src
		GROUP BY p.vid, p.country ORDER BY follows DESC, p.vid LIMIT 10`},

	{name: "dashboard/comma", text: `
		SELECT country, count(*), sum(weight) FROM follow, person WHERE since > '2021-12-31' AND src = vid GROUP BY 1 ORDER BY 1`},
	{name: "dashboard/cte", text: `
		WITH recent AS (SELECT src, count(*) AS n, sum(weight) AS total FROM follow WHERE since >= DATE '2022-01-01' GROUP BY src)
		SELECT country, sum(n), sum(total) FROM recent JOIN person ON vid = src GROUP BY country ORDER BY country`},
	{name: "dashboard/left", text: `
		SELECT p.country, count(*), sum(f.weight) FROM follow f LEFT JOIN person p ON p.vid = f.src
		WHERE f.since >= DATE '2022-01-01' GROUP BY p.country ORDER BY p.country`},
	{name: "dashboard/view", text: `
		SELECT country, count(*), sum(weight) FROM activity WHERE since >= DATE '2022-01-01' GROUP BY country ORDER BY country`},
	{name: "dashboard/pattern", text: `
		SELECT country, count(*), sum(weight) FROM GRAPH_TABLE (
			MATCH (p:person)-[f:follow WHERE f.since >= DATE '2022-01-01']->() COLUMNS (p.country, f.weight))
		GROUP BY country ORDER BY country`},
	{name: "dashboard/column", ownAnswer: true, text: `
		SELECT p.age, count(*), max(f.since) FROM person p JOIN follow f ON f.dst = p.vid
		WHERE f.weight > 70 GROUP BY p.age ORDER BY p.age`},

	{name: "scan/not", text: `
		SELECT count(weight), sum(weight) FROM follow WHERE NOT (since >= DATE '2020-01-01' OR weight <= 50)`},
	{name: "scan/filter", text: `
		SELECT count(*) FILTER (WHERE weight > 50), sum(CASE WHEN weight > 50 THEN weight END) FROM follow WHERE since < DATE '2020-01-01'`},
	{name: "scan/year", text: `
		SELECT count(*), sum(weight) FROM follow WHERE weight BETWEEN 51 AND 100 AND extract(year FROM since) < 2020`},
	{name: "scan/view", text: `
		SELECT count(*), sum(weight) FROM strong_follow WHERE since < DATE '2020-01-01'`},
	{name: "scan/pattern", text: `
		SELECT count(*), sum(weight) FROM GRAPH_TABLE (
			MATCH ()-[f:follow]->() WHERE f.weight > 50 AND f.since < DATE '2020-01-01' COLUMNS (f.weight))`},
	{name: "scan/column", ownAnswer: true, text: `
		SELECT min(since), max(since), sum(weight) FROM follow WHERE weight <= 50 AND since >= DATE '2020-01-01'`},
}
