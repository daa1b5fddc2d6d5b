package clients

import "testing"

func TestPgbenchKeepsTheBalances(t *testing.T) {
	url := newSpace(t, "")
	run(t, "pgbench", "--initialize", "--quiet", url)
	for _, mode := range []string{"simple", "extended", "prepared"} {
		run(t, "pgbench", "--protocol="+mode, "--client=4", "--transactions=25", "--no-vacuum", url)
	}
	sameLines(t, query(t, url, `
		SELECT count(*), sum(delta) = (SELECT sum(abalance) FROM pgbench_accounts),
			sum(delta) = (SELECT sum(tbalance) FROM pgbench_tellers), sum(delta) = (SELECT sum(bbalance) FROM pgbench_branches)
		FROM pgbench_history`), "300|t|t|t")
}
