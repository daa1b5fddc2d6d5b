package clients

import (
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

func TestPgbenchKeepsTheBalances(t *testing.T) {
	url := newSpace(t, "")
	program.Run(t, "pgbench", "--initialize", "--quiet", url)
	for _, mode := range []string{"simple", "extended", "prepared"} {
		program.Run(t, "pgbench", "--protocol="+mode, "--client=4", "--transactions=25", "--no-vacuum", url)
	}
	sameLines(t, query(t, url, `
		SELECT count(*), sum(delta) = (SELECT sum(abalance) FROM pgbench_accounts),
			sum(delta) = (SELECT sum(tbalance) FROM pgbench_tellers), sum(delta) = (SELECT sum(bbalance) FROM pgbench_branches)
		FROM pgbench_history`), "300|t|t|t")
}
