package datasets

import "testing"

// Each file mixes several labels, so it goes through a plain table.
var airRoutes = dataset{
	folder:  "air-routes",
	vidType: "int64",
	schema: []string{
		`CREATE TABLE nodes (id bigint, label text, type text, code text, icao text, name text, region text,
			runways int, longest int, elev int, country text, city text, lat float8, lon float8, author text, date text)`,
		"CREATE TABLE edges (id bigint, src bigint, dst bigint, label text, dist int)",
		"CREATE TAG airport (code text, city text, region text, runways int, longest int, elev int, lat float8, lon float8)",
		"CREATE TAG country (code text, name text)",
		"CREATE TAG continent (code text, name text)",
		"CREATE TAG version (code text)",
		"CREATE EDGE route FROM airport TO airport (dist int)",
		"CREATE EDGE contains",
	},
	files: []file{
		{"air-routes-latest-nodes.csv", "nodes", csvWithHeader},
		{"air-routes-latest-edges.csv", "edges", csvWithHeader},
	},
	derive: []string{
		"INSERT INTO airport SELECT id, code, city, region, runways, longest, elev, lat, lon FROM nodes WHERE label = 'airport'",
		"INSERT INTO country SELECT id, code, name FROM nodes WHERE label = 'country'",
		"INSERT INTO continent SELECT id, code, name FROM nodes WHERE label = 'continent'",
		"INSERT INTO version SELECT id, code FROM nodes WHERE label = 'version'",
		"INSERT INTO route (src, dst, dist) SELECT src, dst, dist FROM edges WHERE label = 'route'",
		"INSERT INTO contains (src, dst) SELECT src, dst FROM edges WHERE label = 'contains'",
		"DROP TABLE nodes, edges",
	},
	checks: []check{
		{name: "tags", want: "3504|237|7|1", sql: `
			SELECT (SELECT count(*) FROM airport), (SELECT count(*) FROM country),
				(SELECT count(*) FROM continent), (SELECT count(*) FROM version)`},
		{name: "vertices", want: "3749", sql: `
			SELECT count(*) FROM (SELECT vid FROM airport UNION SELECT vid FROM country
				UNION SELECT vid FROM continent UNION SELECT vid FROM version) vertices`},
		{name: "edges", want: "50637|7008|57645", sql: `
			SELECT r.n, c.n, r.n + c.n FROM (SELECT count(*) AS n FROM route) r, (SELECT count(*) AS n FROM contains) c`},
		{name: "longest route", want: "JFK|SIN|9526\nSIN|JFK|9526", sql: `
			SELECT a.code, b.code, r.dist FROM airport a JOIN route r ON r.src = a.vid JOIN airport b ON b.vid = r.dst
			WHERE r.dist = (SELECT max(dist) FROM route) ORDER BY a.code`},
		{name: "shortest route", want: "WRY|PPW|2", sql: `
			SELECT a.code, b.code, r.dist FROM route r, airport a, airport b WHERE r.src = a.vid AND r.dst = b.vid
			ORDER BY r.dist, a.code DESC LIMIT 1`},
		{name: "route by codes", want: "9526", walks: true, sql: `
			SELECT r.dist FROM airport a JOIN route r ON r.src = a.vid JOIN airport b ON b.vid = r.dst
			WHERE a.code = 'SIN' AND b.code = 'JFK'`},
		{name: "average route", want: "1212.918", sql: "SELECT round(avg(dist), 3) FROM route"},
		{name: "longest runway", want: "BPX|18045", sql: "SELECT code, longest FROM airport ORDER BY longest DESC LIMIT 1"},
		{name: "shortest runway", want: "SAB|1300", sql: "SELECT code, longest FROM airport ORDER BY longest LIMIT 1"},
		{name: "average runways", want: "1.42123", sql: "SELECT round(avg(runways), 5) FROM airport"},
		{name: "highest", want: "DCY|14472", sql: "SELECT code, elev FROM airport ORDER BY elev DESC LIMIT 1"},
		{name: "lowest", want: "GUW|-72", sql: "SELECT code, elev FROM airport ORDER BY elev LIMIT 1"},
		{name: "north", want: "LYR", sql: "SELECT code FROM airport WHERE lat = (SELECT max(lat) FROM airport)"},
		{name: "south", want: "USH", sql: "SELECT code FROM airport WHERE lat = (SELECT min(lat) FROM airport)"},
		{name: "east", want: "SVU", sql: "SELECT code FROM airport ORDER BY lon DESC LIMIT 1"},
		{name: "west", want: "TVU", sql: "SELECT code FROM airport ORDER BY lon LIMIT 1"},
		{name: "most routes", want: "FRA|620", sql: `
			SELECT a.code, count(*) FROM (SELECT src AS vid FROM route UNION ALL SELECT dst FROM route) ends
			JOIN airport a USING (vid) GROUP BY a.code ORDER BY 2 DESC LIMIT 1`},
		{name: "region", want: "US-AK|150", sql: "SELECT region, count(*) FROM airport GROUP BY 1 ORDER BY 2 DESC LIMIT 1"},
		{name: "country", want: "US|586", walks: true, sql: `
			SELECT c.code, count(*) FROM country c JOIN contains e ON e.src = c.vid JOIN airport a ON a.vid = e.dst
			GROUP BY c.code ORDER BY 2 DESC LIMIT 1`},
		{name: "continent", want: "North America|989", walks: true, sql: `
			SELECT c.name, count(*) FROM airport a, contains e, continent c WHERE e.dst = a.vid AND e.src = c.vid
			GROUP BY c.name ORDER BY 2 DESC LIMIT 1`},
	},
}

func TestAirRoutes(t *testing.T) { airRoutes.test(t) }
