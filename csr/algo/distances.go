package algo

// ShortestDistances returns the least weight of a path from source to each
// vertex, by Dijkstra's algorithm. It treats an unknown source as BFS does.
func ShortestDistances(j Job, g *Graph, source uint32) (distances []float64, err error) {
	defer catchHalt(&err)
	if distances = filled[float64](j, g, Unreached); !g.has(source) {
		return distances, nil
	}
	queue := nearestFirst{distances, append(allocate[uint32](j, len(g.vertices))[:0], source), allocate[uint32](j, g.limit)}
	sides, p := g.leaving(), j.pacer()
	for distances[source] = 0; len(queue.heap) > 0; p.Advance(1) {
		v := queue.pop()
		for side := range sides {
			l := &sides[side]
			for entry, end := l.span(v); entry < end; entry++ {
				p.Advance(1)
				queue.offer(l.neighbors[entry], distances[v]+l.weight(entry))
			}
		}
	}
	return distances, nil
}

// nearestFirst is a binary heap of vertices whose distances can be lowered in place.
type nearestFirst struct {
	distances []float64
	heap      []uint32
	places    []uint32
}

// offer records a path to v, if it is the shortest so far.
func (q *nearestFirst) offer(v uint32, distance float64) {
	if q.distances[v] == Unreached {
		q.places[v], q.heap = uint32(len(q.heap)), append(q.heap, v)
	} else if distance >= q.distances[v] {
		return
	}
	q.distances[v] = distance
	place := int(q.places[v])
	for ; place > 0 && q.distances[q.heap[(place-1)/2]] > distance; place = (place - 1) / 2 {
		q.put(place, q.heap[(place-1)/2])
	}
	q.put(place, v)
}

func (q *nearestFirst) pop() uint32 {
	size := len(q.heap) - 1
	nearest, last, place := q.heap[0], q.heap[size], 0
	for child := 1; child < size; place, child = child, 2*child+1 {
		if child+1 < size && q.distances[q.heap[child+1]] < q.distances[q.heap[child]] {
			child++
		}
		if q.distances[q.heap[child]] >= q.distances[last] {
			break
		}
		q.put(place, q.heap[child])
	}
	q.put(place, last)
	q.heap = q.heap[:size]
	return nearest
}

func (q *nearestFirst) put(place int, v uint32) { q.heap[place], q.places[v] = v, uint32(place) }
