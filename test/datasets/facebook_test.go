package datasets

import "testing"

// Each friendship is stored once, from the lower id, so each triangle has one
// match of a→b→c with a→c.
var facebook = dataset{
	folder:  "ego-facebook",
	vidType: "int64",
	schema:  []string{"CREATE TAG person", "CREATE EDGE friend"},
	files:   []file{{"facebook_combined.txt", "friend (src, dst)", "DELIMITER ' '"}},
	derive:  []string{"INSERT INTO person SELECT src FROM friend UNION SELECT dst FROM friend"},
	checks: []check{
		{name: "vertices", want: "4039|0|4038", sql: "SELECT count(*), min(vid), max(vid) FROM person"},
		{name: "edges", want: "88234", sql: "SELECT count(*) FROM friend"},
		{name: "ascending edges", want: "88234", sql: "SELECT count(*) FROM friend WHERE src < dst"},
		{name: "triangles", want: "1612010", walks: true, sql: `
			SELECT count(*) FROM friend ab
			JOIN friend bc ON bc.src = ab.dst
			JOIN friend ac ON ac.src = ab.src AND ac.dst = bc.dst`},
		{name: "triangles by EXISTS", want: "1612010", walks: true, sql: `
			SELECT count(*) FROM friend bc, friend ab
			WHERE ab.dst = bc.src AND EXISTS (SELECT FROM friend WHERE src = ab.src AND dst = bc.dst)`},
	},
}

func TestFacebook(t *testing.T) { facebook.test(t) }
