package main

import (
	"strings"
	"time"
)

// query is one question of the workload.
type query struct {
	// name is, for a rewording, the original's name, a slash and its own.
	name string
	// text is SQL, the same for every engine that speaks it.
	text string
	// cypher is for Kuzu, with a join order where that beats its own.
	cypher string
	// recursive is set if text is SQL/PGQ, which no peer has. DuckDB gets this
	// recursive CTE, once as it is slow, and PostgreSQL is not asked.
	recursive string
	// people is how many VIDs the query takes, others for each run.
	people int
	runs   int
	// target is how many times as fast as the fastest peer Edgewire aims to be, or 0.
	target float64
	// ownAnswer marks a rewording that asks about other columns than its original.
	ownAnswer bool
}

func (q query) original() string {
	name, _, _ := strings.Cut(q.name, "/")
	return name
}

// enough says whether a slow query has been repeated for long enough. One whose
// cost depends on where it starts has all its runs, so that every engine's median
// is over the same people. A rewording is cut short even so: it has lost by then.
func (q query) enough(spent time.Duration) bool {
	return spent > 2*time.Second && (q.people == 0 || q.name != q.original())
}

// on gives the query as an engine is asked it, or false if it is not asked.
func (q query) on(engine string) (query, bool) {
	switch {
	case engine == kuzuName:
		q.text = q.cypher
	case engine == duckDBName && q.recursive != "":
		q.text, q.runs = q.recursive, 1
	case engine == postgresName && q.recursive != "":
		return q, false
	}
	return q, true
}

// The targets of the load, and of the geometric mean over the workload.
const (
	loadTarget = 1
	meanTarget = 5
)

var workload = []query{
	{name: "hop1", target: 1.2, people: 1, runs: 200, text: `
		SELECT p.name FROM follow f JOIN person p ON p.vid = f.dst WHERE f.src = $1`, cypher: `
		MATCH (:person {vid: $1})-[:follow]->(b:person) RETURN b.name`},
	{name: "hop2", target: 1.5, people: 1, runs: 200, text: `
		SELECT count(DISTINCT b.dst) FROM follow a JOIN follow b ON b.src = a.dst WHERE a.src = $1`, cypher: `
		MATCH (:person {vid: $1})-[:follow*2..2]->(c:person) RETURN count(DISTINCT id(c))`},
	{name: "hop4", target: 10, people: 1, runs: 40, text: `
		SELECT count(DISTINCT d.dst) FROM follow a
		JOIN follow b ON b.src = a.dst
		JOIN follow c ON c.src = b.dst
		JOIN follow d ON d.src = c.dst
		WHERE a.src = $1`, cypher: `
		MATCH (:person {vid: $1})-[:follow]->(:person)-[:follow]->(:person)-[:follow]->(:person)-[:follow]->(e:person)
		RETURN count(DISTINCT id(e))`},
	{name: "shortest", target: 100, people: 2, runs: 20, text: `
		SELECT length FROM GRAPH_TABLE (
			MATCH p = ANY SHORTEST (a:person {vid: $1})-[:follow]->*(b:person {vid: $2})
			COLUMNS (path_length(p) AS length))`, cypher: `
		MATCH (:person {vid: $1})-[f:follow* SHORTEST]->(:person {vid: $2}) RETURN length(f)`, recursive: `
		WITH RECURSIVE reached (vid, length) USING KEY (vid) AS (
			SELECT vid, 0 FROM person WHERE vid = $1
			UNION ALL
			SELECT DISTINCT f.dst, r.length + 1 FROM reached r JOIN follow f ON f.src = r.vid
			WHERE NOT EXISTS (FROM recurring.reached seen WHERE seen.vid = f.dst)
			AND NOT EXISTS (FROM reached WHERE vid = $2))
		SELECT length FROM reached WHERE vid = $2`},
	{name: "reach", target: 4, people: 1, runs: 1, text: `
		WITH RECURSIVE reached (vid) AS (
			SELECT vid FROM person WHERE vid = $1
			UNION
			SELECT f.dst FROM reached r JOIN follow f ON f.src = r.vid)
		SELECT count(*) FROM reached`, cypher: `
		MATCH (:person {vid: $1})-[:follow* SHORTEST]->(:person) RETURN count(*) + 1`},
	{name: "paths2", target: 6, runs: 15, text: `
		SELECT count(*) FROM person x
		JOIN follow a ON a.src = x.vid
		JOIN follow b ON b.src = a.dst
		JOIN person z ON z.vid = b.dst
		WHERE x.age < 30 AND z.age > 50`, cypher: `
		MATCH (x:person)-[:follow]->(:person)-[:follow]->(z:person) WHERE x.age < 30 AND z.age > 50 RETURN count(*)`},
	{name: "triangles", target: 6, runs: 5, text: `
		SELECT count(*) FROM follow ab
		JOIN follow bc ON bc.src = ab.dst
		JOIN follow ac ON ac.src = ab.src AND ac.dst = bc.dst`, cypher: `
		MATCH (a:person)-[:follow]->(b:person)-[:follow]->(c:person), (a)-[:follow]->(c) RETURN count(*)`},
	{name: "top_in", target: 20, runs: 15, text: `
		SELECT p.vid, p.name, count(*) AS followers FROM follow f JOIN person p ON p.vid = f.dst
		GROUP BY p.vid, p.name ORDER BY followers DESC, p.vid LIMIT 10`, cypher: `
		MATCH (a:person)-[f:follow]->(p:person) HINT (p JOIN f) JOIN a
		RETURN p.vid, p.name, count(*) AS followers ORDER BY followers DESC, p.vid LIMIT 10`},
	{name: "dashboard", target: 4, runs: 15, text: `
		SELECT p.country, count(*), sum(f.weight) FROM person p JOIN follow f ON f.src = p.vid
		WHERE f.since >= DATE '2022-01-01' GROUP BY p.country ORDER BY p.country`, cypher: `
		MATCH (p:person)-[f:follow]->(:person) WHERE f.since >= date('2022-01-01')
		RETURN p.country, count(*), sum(f.weight) ORDER BY p.country`},
	{name: "scan", target: 1, runs: 15, text: `
		SELECT count(*), sum(weight) FROM follow WHERE weight > 50 AND since < DATE '2020-01-01'`, cypher: `
		MATCH (:person)-[f:follow]->(:person) WHERE f.weight > 50 AND f.since < date('2020-01-01')
		RETURN count(*), sum(f.weight)`},
}
