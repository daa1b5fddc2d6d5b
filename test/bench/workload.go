package main

// query is one question of the workload.
type query struct {
	name string
	// sql is the same for every engine that speaks SQL.
	sql string
	// fromOne says that the query takes a person's VID, another for each run.
	fromOne bool
	runs    int
}

var workload = []query{
	{name: "hop1", fromOne: true, runs: 200, sql: `
		SELECT p.name FROM follow f JOIN person p ON p.vid = f.dst WHERE f.src = $1`},
	{name: "hop2", fromOne: true, runs: 200, sql: `
		SELECT count(DISTINCT b.dst) FROM follow a JOIN follow b ON b.src = a.dst WHERE a.src = $1`},
	{name: "hop4", fromOne: true, runs: 40, sql: `
		SELECT count(DISTINCT d.dst) FROM follow a
		JOIN follow b ON b.src = a.dst
		JOIN follow c ON c.src = b.dst
		JOIN follow d ON d.src = c.dst
		WHERE a.src = $1`},
	{name: "reach", fromOne: true, runs: 1, sql: `
		WITH RECURSIVE reached (vid) AS (
			SELECT vid FROM person WHERE vid = $1
			UNION
			SELECT f.dst FROM reached r JOIN follow f ON f.src = r.vid)
		SELECT count(*) FROM reached`},
	{name: "paths2", runs: 3, sql: `
		SELECT count(*) FROM person x
		JOIN follow a ON a.src = x.vid
		JOIN follow b ON b.src = a.dst
		JOIN person z ON z.vid = b.dst
		WHERE x.age < 30 AND z.age > 50`},
	{name: "triangles", runs: 1, sql: `
		SELECT count(*) FROM follow ab
		JOIN follow bc ON bc.src = ab.dst
		JOIN follow ac ON ac.src = ab.src AND ac.dst = bc.dst`},
	{name: "top_in", runs: 3, sql: `
		SELECT p.vid, p.name, count(*) AS followers FROM follow f JOIN person p ON p.vid = f.dst
		GROUP BY p.vid, p.name ORDER BY followers DESC, p.vid LIMIT 10`},
	{name: "dashboard", runs: 5, sql: `
		SELECT p.country, count(*), sum(f.weight) FROM person p JOIN follow f ON f.src = p.vid
		WHERE f.since >= DATE '2022-01-01' GROUP BY p.country ORDER BY p.country`},
	{name: "scan", runs: 5, sql: `
		SELECT count(*), sum(weight) FROM follow WHERE weight > 50 AND since < DATE '2020-01-01'`},
}
