package algo

// ClusteringCoefficient returns, for each vertex, the share of the ordered pairs
// of its neighbours that an edge joins, or 0 if there are no pairs. Its
// neighbours are the other vertices that it shares an edge with, either way.
func ClusteringCoefficient(j Job, g *Graph) (coefficients []float64, err error) {
	defer catchHalt(&err)
	pairsOfSide := sideValues{0, 1, 1, 2}
	if g.undirected {
		pairsOfSide = sideValues{0, 2, 2, 2}
	}
	degrees := g.simpleDegrees(j)
	joined := g.sumOppositeSides(j, degrees, pairsOfSide)
	coefficients = allocate[float64](j, g.limit)
	j.share(g.vertices, func(_ *worker, chunk []uint32) {
		for _, v := range chunk {
			if degree := float64(degrees[v]); degree > 1 {
				coefficients[v] = float64(joined[v]) / (degree * (degree - 1))
			}
		}
	})
	return coefficients, nil
}
