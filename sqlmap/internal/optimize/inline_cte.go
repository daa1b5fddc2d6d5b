package optimize

import "github.com/edgewire-db/edgewire/engine/plan"

// inlineCTEs puts the body of each CTE that is read just once in the place of
// its scan, where filters and joins can reach it.
func inlineCTEs(root plan.Node) {
	uses := map[*plan.CTE]int{}
	plan.WalkAll(root, func(node plan.Node) {
		if scan, ok := node.(*plan.CTEScan); ok {
			uses[scan.CTE]++
		}
	})
	if len(uses) == 0 {
		return
	}
	plan.WalkAll(root, func(node plan.Node) {
		for _, input := range node.Inputs() {
			if scan, ok := (*input).(*plan.CTEScan); ok && uses[scan.CTE] == 1 && !scan.CTE.Materialized {
				*input = &plan.Compute{Input: scan.CTE.Body.Input, Cols: scan.Cols, Values: scan.CTE.Body.Values}
			}
		}
	})
}
