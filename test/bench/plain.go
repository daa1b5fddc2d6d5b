package main

import (
	"context"
	"fmt"
)

// plainWorkload is work that adjacency lists cannot help with. Each query gives
// few rows, so that it times the operator and not the client.
var plainWorkload = []query{
	{name: "hash_join", target: 0.5, runs: 5, text: `
		SELECT c.region, count(*), sum(o.amount) FROM orders o JOIN customers c ON c.id = o.customer GROUP BY c.region`},
	{name: "group_by", target: 0.5, runs: 5, text: `
		SELECT customer, count(*), sum(amount) AS total FROM orders GROUP BY customer ORDER BY total DESC, customer LIMIT 10`},
}

const ordersPerCustomer = 5

func (b *bench) plainSuite(ctx context.Context) (string, error) {
	return b.compareWithDuckDB(ctx, plainWorkload, func() (*dataset, error) {
		d := &dataset{
			content: fmt.Sprintf("orders-%d-seed%d", b.people, b.seed),
			about:   fmt.Sprintf("%s customers, %s orders, no index", grouped(b.people), grouped(b.people*ordersPerCustomer)),
			tables: []table{
				{plainTable, "customers", []string{"id bigint", "region int"}},
				{plainTable, "orders", []string{"id bigint", "customer bigint", "amount int"}},
			},
		}
		return d, d.open(b.cache, func(out files) { generateOrders(out, b.people, b.seed) })
	})
}

// generateOrders gives customers sparse ids, so that no engine can put an array in place of a hash table.
func generateOrders(out files, customers int, seed uint64) {
	r := seeded(seed)
	for _, n := range r.Perm(customers) {
		fmt.Fprintf(out["customers"], "%d,%d\n", sparseVID(int64(n)), r.IntN(25))
	}
	for id := range customers * ordersPerCustomer {
		fmt.Fprintf(out["orders"], "%d,%d,%d\n", id, sparseVID(r.Int64N(int64(customers))), 1+r.IntN(10_000))
	}
}
