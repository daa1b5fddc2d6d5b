package main

import (
	"context"
	"fmt"
	"strings"
)

// The tables are those that the nine queries of LDBC's Labelled Subgraph Query
// Benchmark read. As there, knows is stored one way and counts both ways, and a
// message is a post or a comment.
var (
	lsqbTags  = strings.Fields("country city person forum post comment tag tagclass")
	lsqbEdges = strings.Fields(`
		city_country person_city person_knows person_interest forum_member forum_post tag_class
		post_creator post_tag likes_post reply_to_post comment_creator comment_tag likes_comment reply_to_comment`)

	lsqbViews = []string{
		"CREATE VIEW knows AS SELECT src, dst FROM person_knows UNION ALL SELECT dst, src FROM person_knows",
		messageView("%s_creator"), messageView("%s_tag"), messageView("likes_%s"), messageView("reply_to_%s"),
	}
)

func messageView(name string) string {
	return fmt.Sprintf("CREATE VIEW "+name+" AS SELECT src, dst FROM "+name+" UNION ALL SELECT src, dst FROM "+name, "message", "post", "comment")
}

var lsqbWorkload = []query{
	{name: "q1", runs: 3, text: `
		SELECT count(*) FROM country
		JOIN city_country ON city_country.dst = country.vid
		JOIN person_city ON person_city.dst = city_country.src
		JOIN forum_member ON forum_member.dst = person_city.src
		JOIN forum_post ON forum_post.src = forum_member.src
		JOIN reply_to_post ON reply_to_post.dst = forum_post.dst
		JOIN comment_tag ON comment_tag.src = reply_to_post.src
		JOIN tag_class ON tag_class.src = comment_tag.dst`},
	{name: "q2", runs: 3, text: `
		SELECT count(*) FROM knows
		JOIN comment_creator ON comment_creator.dst = knows.src
		JOIN reply_to_post ON reply_to_post.src = comment_creator.src
		JOIN post_creator ON post_creator.src = reply_to_post.dst AND post_creator.dst = knows.dst`},
	{name: "q3", runs: 3, text: `
		SELECT count(*) FROM knows ab
		JOIN knows bc ON bc.src = ab.dst
		JOIN knows ca ON ca.src = bc.dst AND ca.dst = ab.src
		JOIN person_city a ON a.src = ab.src
		JOIN person_city b ON b.src = bc.src
		JOIN person_city c ON c.src = ca.src
		JOIN city_country in_a ON in_a.src = a.dst
		JOIN city_country in_b ON in_b.src = b.dst AND in_b.dst = in_a.dst
		JOIN city_country in_c ON in_c.src = c.dst AND in_c.dst = in_a.dst`},
	{name: "q4", runs: 3, text: messageStar("JOIN")},
	{name: "q5", runs: 3, text: tagsOfReplies},
	{name: "q6", runs: 3, text: interestsOfFriendsOfFriends},
	{name: "q7", runs: 3, text: messageStar("LEFT JOIN")},
	{name: "q8", runs: 3, text: tagsOfReplies + `
		AND NOT EXISTS (SELECT 1 FROM comment_tag same WHERE same.src = reply_to_message.src AND same.dst = message_tag.dst)`},
	{name: "q9", runs: 3, text: interestsOfFriendsOfFriends + `
		AND NOT EXISTS (SELECT 1 FROM knows ac WHERE ac.src = ab.src AND ac.dst = bc.dst)`},
}

func messageStar(join string) string {
	return fmt.Sprintf(`
		SELECT count(*) FROM message_tag
		JOIN message_creator ON message_creator.src = message_tag.src
		%[1]s likes_message ON likes_message.dst = message_tag.src
		%[1]s reply_to_message ON reply_to_message.dst = message_tag.src`, join)
}

const (
	tagsOfReplies = `
		SELECT count(*) FROM message_tag
		JOIN reply_to_message ON reply_to_message.dst = message_tag.src
		JOIN comment_tag ON comment_tag.src = reply_to_message.src
		WHERE comment_tag.dst <> message_tag.dst`
	interestsOfFriendsOfFriends = `
		SELECT count(*) FROM knows ab
		JOIN knows bc ON bc.src = ab.dst
		JOIN person_interest ON person_interest.src = bc.dst
		WHERE bc.dst <> ab.src`
)

func (b *bench) lsqbSuite(ctx context.Context) (string, error) {
	return b.compareWithDuckDB(ctx, lsqbWorkload, func() (*dataset, error) { return openLSQB(b.cache, max(b.people/100, 20), b.seed) })
}

func openLSQB(cache string, people int, seed uint64) (*dataset, error) {
	d := &dataset{content: fmt.Sprintf("lsqb-%d-seed%d", people, seed), views: lsqbViews}
	for _, name := range lsqbTags {
		d.tables = append(d.tables, table{kind: tagTable, name: name})
	}
	for _, name := range lsqbEdges {
		d.tables = append(d.tables, table{kind: edgeTable, name: name})
	}
	err := d.open(cache, func(out files) { generateLSQB(out, people, seed) })
	d.about = fmt.Sprintf("%s vertices, %s edges", grouped(d.rows[tagTable]), grouped(d.rows[edgeTable]))
	return d, err
}
