package main

import (
	"math"
	"math/rand/v2"
)

// random draws from the distributions that the generators need.
type random struct{ *rand.Rand }

func seeded(seed uint64) random { return random{rand.New(rand.NewPCG(seed, 0))} }

// skewed draws from 0 to n-1. The chance of 0 is n^(-1/power).
func (r random) skewed(n int, power float64) int {
	return int(float64(n) * math.Pow(r.Float64(), power))
}

// count draws from a log-normal distribution with the given mean.
func (r random) count(mean float64) int {
	return int(mean*math.Exp(r.NormFloat64()-0.5) + r.Float64())
}
