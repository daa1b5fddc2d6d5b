package datasets

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
)

// Each of LSQB's vertex types has its own ids, so here one VID may carry several
// tags. That changes no count: an edge type has one type at each end, and the
// queries join only ends of the same type. Posts and comments alone are mixed,
// as messages, and a check shows that they share no id.
var (
	lsqbTags = strings.Fields("City Comment Company Continent Country Forum Person Post Tag TagClass University")

	lsqbEdges = strings.Fields(`
		City_isPartOf_Country Comment_hasCreator_Person Comment_hasTag_Tag Comment_isLocatedIn_Country
		Comment_replyOf_Comment Comment_replyOf_Post Company_isLocatedIn_Country Country_isPartOf_Continent
		Forum_containerOf_Post Forum_hasMember_Person Forum_hasModerator_Person Forum_hasTag_Tag
		Person_hasInterest_Tag Person_isLocatedIn_City Person_knows_Person Person_likes_Comment Person_likes_Post
		Person_studyAt_University Person_workAt_Company Post_hasCreator_Person Post_hasTag_Tag
		Post_isLocatedIn_Country Tag_hasType_TagClass TagClass_isSubclassOf_TagClass University_isLocatedIn_City`)
)

const (
	withKnows = `
		WITH knows AS (SELECT src, dst FROM Person_knows_Person UNION ALL SELECT dst, src FROM Person_knows_Person)`
	withMessages = `
		WITH has_tag AS (SELECT src, dst FROM Post_hasTag_Tag UNION ALL SELECT src, dst FROM Comment_hasTag_Tag),
		has_creator AS (SELECT src, dst FROM Post_hasCreator_Person UNION ALL SELECT src, dst FROM Comment_hasCreator_Person),
		likes AS (SELECT src, dst FROM Person_likes_Post UNION ALL SELECT src, dst FROM Person_likes_Comment),
		reply_of AS (SELECT src, dst FROM Comment_replyOf_Post UNION ALL SELECT src, dst FROM Comment_replyOf_Comment)`

	replyWithOtherTag = withMessages + `
		SELECT count(*) FROM has_tag t1
		JOIN reply_of reply ON reply.dst = t1.src
		JOIN Comment_hasTag_Tag t2 ON t2.src = reply.src
		WHERE t1.dst <> t2.dst`
	interestTwoHopsAway = withKnows + `
		SELECT count(*) FROM knows k1
		JOIN knows k2 ON k2.src = k1.dst
		JOIN Person_hasInterest_Tag interest ON interest.src = k2.dst
		WHERE k1.src <> k2.dst`
)

var lsqbQueries = [9]string{
	`
		SELECT count(*) FROM Country country
		JOIN City_isPartOf_Country part ON part.dst = country.vid
		JOIN Person_isLocatedIn_City home ON home.dst = part.src
		JOIN Forum_hasMember_Person member ON member.dst = home.src
		JOIN Forum_containerOf_Post post ON post.src = member.src
		JOIN Comment_replyOf_Post reply ON reply.dst = post.dst
		JOIN Comment_hasTag_Tag tag ON tag.src = reply.src
		JOIN Tag_hasType_TagClass class ON class.src = tag.dst`,
	withKnows + `
		SELECT count(*) FROM knows
		JOIN Comment_hasCreator_Person comment ON comment.dst = knows.src
		JOIN Comment_replyOf_Post reply ON reply.src = comment.src
		JOIN Post_hasCreator_Person post ON post.src = reply.dst AND post.dst = knows.dst`,
	withKnows + `,
		lives AS (
			SELECT home.src AS person, part.dst AS country
			FROM Person_isLocatedIn_City home JOIN City_isPartOf_Country part ON part.src = home.dst)
		SELECT count(*) FROM knows k1
		JOIN knows k2 ON k2.src = k1.dst
		JOIN knows k3 ON k3.src = k2.dst AND k3.dst = k1.src
		JOIN lives a ON a.person = k1.src
		JOIN lives b ON b.person = k2.src AND b.country = a.country
		JOIN lives c ON c.person = k3.src AND c.country = a.country`,
	withMessages + `
		SELECT count(*) FROM has_tag
		JOIN has_creator ON has_creator.src = has_tag.src
		JOIN likes ON likes.dst = has_tag.src
		JOIN reply_of ON reply_of.dst = has_tag.src`,
	replyWithOtherTag,
	interestTwoHopsAway,
	withMessages + `
		SELECT count(*) FROM has_tag
		JOIN has_creator ON has_creator.src = has_tag.src
		LEFT JOIN likes ON likes.dst = has_tag.src
		LEFT JOIN reply_of ON reply_of.dst = has_tag.src`,
	replyWithOtherTag + `
		AND NOT EXISTS (SELECT FROM Comment_hasTag_Tag WHERE src = reply.src AND dst = t1.dst)`,
	interestTwoHopsAway + `
		AND NOT EXISTS (SELECT FROM knows WHERE src = k1.src AND dst = k2.dst)`,
}

// lsqbPatterns are the same nine, as what follows SELECT count(*) FROM. Where a path has two edges of one
// type it is a WALK, as a join is.
var lsqbPatterns = [9]string{
	match(`(:Country)<-[:City_isPartOf_Country]-(:City)<-[:Person_isLocatedIn_City]-(:Person)<-[:Forum_hasMember_Person]-(:Forum)
		-[:Forum_containerOf_Post]->(:Post)<-[:Comment_replyOf_Post]-(:Comment)-[:Comment_hasTag_Tag]->(:Tag)-[:Tag_hasType_TagClass]->(:TagClass)`, "1"),
	match(`(p1:Person)`+knows+`(p2:Person), (p1)<-[:Comment_hasCreator_Person]-()-[:Comment_replyOf_Post]->()-[:Post_hasCreator_Person]->(p2)`, "1"),
	match(`WALK (p1)`+knows+`(p2)`+knows+`(p3)`+knows+`(p1), (p1)`+livesIn+`(country), (p2)`+livesIn+`(country), (p3)`+livesIn+`(country)`, "1"),
	match(taggedMessage+`, (m)`+likedBy+`(), (m)`+repliedToBy+`()`, "1"),
	match(replyPattern, "1"),
	match(interestPattern, "1"),
	match(taggedMessage, "m") + ` message
		LEFT JOIN ` + match(`(m)`+likedBy+`()`, "m") + ` liked USING (m)
		LEFT JOIN ` + match(`(m)`+repliedToBy+`()`, "m") + ` replied USING (m)`,
	match(replyPattern+` AND NOT EXISTS (SELECT FROM `+match(`({vid: reply.vid})-[:Comment_hasTag_Tag]->({vid: t1.vid})`, "1")+`)`, "1"),
	match(interestPattern+` AND NOT EXISTS (SELECT FROM `+match(`({vid: p1.vid})`+knows+`({vid: p3.vid})`, "1")+`)`, "1"),
}

const (
	knows           = `-[:Person_knows_Person]-`
	livesIn         = `-[:Person_isLocatedIn_City]->()-[:City_isPartOf_Country]->`
	hasTag          = `-[:Post_hasTag_Tag|Comment_hasTag_Tag]->`
	likedBy         = `<-[:Person_likes_Post|Person_likes_Comment]-`
	repliedToBy     = `<-[:Comment_replyOf_Post|Comment_replyOf_Comment]-`
	taggedMessage   = `(m:Post|Comment)` + hasTag + `(:Tag), (m)-[:Post_hasCreator_Person|Comment_hasCreator_Person]->(:Person)`
	replyPattern    = `(m)` + hasTag + `(t1), (m)` + repliedToBy + `(reply)-[:Comment_hasTag_Tag]->(t2) WHERE t1 <> t2`
	interestPattern = `WALK (p1)` + knows + `()` + knows + `(p3)-[:Person_hasInterest_Tag]->(:Tag) WHERE p1 <> p3`
)

func match(pattern, columns string) string {
	return "GRAPH_TABLE (MATCH " + pattern + " COLUMNS (" + columns + "))"
}

var (
	lsqbExample = lsqb("example", 28, 72, [9]int{8, 3, 6, 8, 3, 8, 11, 2, 4})
	lsqbSmall   = lsqb("0.003", 31524, 49680, [9]int{20608, 281, 0, 3047, 4973, 33201, 7188, 2436, 23669})
)

func TestLSQBExample(t *testing.T) { lsqbExample.test(t) }

func TestLSQBSmall(t *testing.T) { lsqbSmall.test(t) }

func lsqb(scale string, vertices, edges int, counts [9]int) dataset {
	const options = csvWithHeader + ", DELIMITER '|'"
	d := dataset{folder: "lsqb/social-network-sf" + scale + "-projected-fk", vidType: "int64"}
	for _, tag := range lsqbTags {
		d.schema = append(d.schema, "CREATE TAG "+tag)
		d.files = append(d.files, file{tag + ".csv", tag, options})
	}
	for _, edge := range lsqbEdges {
		words := strings.Split(edge, "_")
		d.schema = append(d.schema, fmt.Sprintf("CREATE EDGE %s FROM %s TO %s", edge, words[0], words[2]))
		d.files = append(d.files, file{edge + ".csv", edge + " (src, dst)", options})
	}
	d.checks = []check{
		{name: "vertices", want: strconv.Itoa(vertices), sql: countRows(lsqbTags)},
		{name: "edges", want: strconv.Itoa(edges), sql: countRows(lsqbEdges)},
		{name: "message ids", want: "0", sql: "SELECT count(*) FROM Post JOIN Comment USING (vid)"},
	}
	for i, sql := range lsqbQueries {
		d.checks = append(d.checks, check{name: fmt.Sprint("q", i+1), want: strconv.Itoa(counts[i]), sql: sql, walks: true})
		d.patterns = append(d.patterns, check{
			name: fmt.Sprint("pattern ", i+1), want: strconv.Itoa(counts[i]), sql: "SELECT count(*) FROM " + lsqbPatterns[i], walks: true,
		})
	}
	return d
}

func countRows(tables []string) string {
	return "SELECT (SELECT count(*) FROM " + strings.Join(tables, ") + (SELECT count(*) FROM ") + ")"
}
