package pgtest_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jackc/pgx/v5"

	"github.com/edgewire-db/edgewire/pgwire/pgtest"
)

// In a test, pgtest.Start(t) takes the place of New and Close.
func Example() {
	server, err := pgtest.New()
	check(err)
	defer server.Close()

	ctx := context.Background()
	conn, err := pgx.Connect(ctx, server.URL)
	check(err)
	defer conn.Close(ctx)

	_, err = conn.Exec(ctx, `
		CREATE TAG person (name text);
		CREATE EDGE knows FROM person TO person;
		INSERT INTO person VALUES (1, 'Ada'), (2, 'Bo'), (3, 'Cy');
		INSERT INTO knows (src, dst) VALUES (1, 2), (1, 3)`)
	check(err)

	rows, err := conn.Query(ctx, "SELECT name FROM knows JOIN person ON vid = dst WHERE src = $1 ORDER BY name", 1)
	check(err)
	names, err := pgx.CollectRows(rows, pgx.RowTo[string])
	check(err)
	fmt.Println(names)
	// Output: [Bo Cy]
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
