package main

import (
	"fmt"
	"slices"
)

// lsqbGenerator makes a network of forums with about 350 edges for each person.
// It has the correlations without which the cyclic queries would count next to
// nothing: friends live near each other, answer each other, and reuse a tag.
type lsqbGenerator struct {
	random
	out      files
	vertices int64

	people, tags []int64
	friends      map[int64][]int64
}

// message is a post or a comment.
type message struct {
	kind         string
	vid, creator int64
	tags         []int64
}

func generateLSQB(out files, people int, seed uint64) {
	g := &lsqbGenerator{random: seeded(seed), out: out, friends: map[int64][]int64{}}
	classes, nations := g.add("tagclass", 70), g.add("country", 100)
	g.tags, g.people = g.add("tag", people+100), g.add("person", people)
	for _, tag := range g.tags {
		g.link("tag_class", tag, g.popular(classes))
	}
	cities := g.add("city", people/10)
	for i, city := range cities {
		g.link("city_country", city, nations[i*i*len(nations)/(len(cities)*len(cities))])
	}
	for i, person := range g.people {
		g.link("person_city", person, cities[i*len(cities)/people])
		g.link("person_interest", person, distinct(g.count(20), func() int64 { return g.popular(g.tags) })...)
		g.befriend(i)
	}
	for _, forum := range g.add("forum", 2*people) {
		members := distinct(1+g.count(20), func() int64 { return g.oneOf(g.people) })
		g.link("forum_member", forum, members...)
		for range g.count(10) {
			g.link("forum_post", forum, g.thread(g.oneOf(members)))
		}
	}
}

// add makes n vertices. Multiplying by an odd number scatters the VIDs and keeps them distinct.
func (g *lsqbGenerator) add(tag string, n int) []int64 {
	vids := make([]int64, n)
	for i := range vids {
		g.vertices++
		vids[i] = g.vertices * 0x9e3779b97f & (1<<40 - 1)
		fmt.Fprintln(g.out[tag], vids[i])
	}
	return vids
}

func (g *lsqbGenerator) link(edgeType string, src int64, targets ...int64) {
	for _, dst := range targets {
		fmt.Fprintf(g.out[edgeType], "%d,%d\n", src, dst)
	}
}

func (g *lsqbGenerator) oneOf(vids []int64) int64   { return vids[g.IntN(len(vids))] }
func (g *lsqbGenerator) popular(vids []int64) int64 { return vids[g.skewed(len(vids), 3)] }

// distinct draws n times, and drops the repeats.
func distinct(n int, draw func() int64) []int64 {
	drawn := make([]int64, n)
	for i := range drawn {
		drawn[i] = draw()
	}
	slices.Sort(drawn)
	return slices.Compact(drawn)
}

// befriend picks among those who come before the ith person, so no pair is made twice.
func (g *lsqbGenerator) befriend(i int) {
	if i == 0 {
		return
	}
	person := g.people[i]
	friends := distinct(g.count(15), func() int64 { return g.people[i-1-g.skewed(i, 3)] })
	g.link("person_knows", person, friends...)
	g.friends[person] = friends
	for _, friend := range friends {
		g.friends[friend] = append(g.friends[friend], person)
	}
}

// near draws one of a person's friends half of the time, and otherwise anyone.
func (g *lsqbGenerator) near(person int64) int64 {
	if friends := g.friends[person]; len(friends) > 0 && g.IntN(2) == 0 {
		return g.oneOf(friends)
	}
	return g.oneOf(g.people)
}

// thread makes a post and the tree of comments under it, and gives the post.
func (g *lsqbGenerator) thread(creator int64) int64 {
	thread := []message{g.write("post", creator, nil)}
	for range g.count(2.5) {
		parent := thread[g.IntN(len(thread))]
		reply := g.write("comment", g.near(parent.creator), parent.tags)
		g.link("reply_to_"+parent.kind, reply.vid, parent.vid)
		thread = append(thread, reply)
	}
	return thread[0].vid
}

func (g *lsqbGenerator) write(kind string, creator int64, topic []int64) message {
	m := message{kind, g.add(kind, 1)[0], creator, distinct(g.count(1.3), func() int64 {
		if len(topic) > 0 && g.IntN(2) == 0 {
			return g.oneOf(topic)
		}
		return g.popular(g.tags)
	})}
	g.link(kind+"_creator", m.vid, creator)
	g.link(kind+"_tag", m.vid, m.tags...)
	for _, person := range distinct(g.count(0.8), func() int64 { return g.near(creator) }) {
		g.link("likes_"+kind, person, m.vid)
	}
	return m
}
