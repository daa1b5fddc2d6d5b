package sqlmap

import (
	"fmt"
	"time"

	"github.com/edgewire-db/edgewire/engine/exec"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

var explainFields = textFields("QUERY PLAN")

type explainOptions struct {
	analyze, costs, summary bool
}

func readExplainOptions(nodes []*parse.Node) (explainOptions, error) {
	given := map[string]bool{"costs": true}
	for _, node := range nodes {
		option := node.GetDefElem()
		text, hasValue := parse.ValueText(option.Arg)
		on, isBool := types.ParseBool(text)
		switch option.Defname {
		case "format":
			if text != "text" {
				return explainOptions{}, sqlerr.Unsupported("EXPLAIN in the format %s", text).At(option.Location)
			}
		// The last five ask for more of what PostgreSQL knows, of which there is none here.
		case "analyze", "costs", "summary", "verbose", "timing", "buffers", "wal", "settings":
			if hasValue && !isBool {
				return explainOptions{}, sqlerr.New(sqlerr.SyntaxError, "%s requires a Boolean value", option.Defname)
			}
			given[option.Defname] = on || !hasValue
		default:
			return explainOptions{}, sqlerr.New(sqlerr.SyntaxError, `unrecognized EXPLAIN option "%s"`, option.Defname).At(option.Location)
		}
	}
	summary, chosen := given["summary"]
	return explainOptions{given["analyze"], given["costs"], summary || !chosen && given["analyze"]}, nil
}

func (p *portal) explain(n *parse.ExplainStmt) error {
	options, err := readExplainOptions(n.Options)
	if err != nil {
		return err
	}
	start := time.Now()
	query, err := p.session.bindEnv().Statement(parse.Unwrap(n.Query), bind.Parameters{Types: p.prepared.Params})
	if err != nil {
		return err
	}
	c, err := p.session.optimize(p.ctx, query)
	if err != nil {
		return err
	}
	summary := []string{timing("Planning", start)}
	request := p.request()
	if options.analyze {
		start, request.Profile = time.Now(), &exec.Profile{}
		if _, err := p.runPlan(c, request, func(*vector.Batch) error { return nil }); err != nil {
			return err
		}
		summary = append(summary, timing("Execution", start))
	}
	lines := plan.Explain(c.Root, func(node plan.Node) string { return figures(node, options.costs, request.Profile) })
	if options.summary {
		lines = append(lines, summary...)
	}
	return p.emitLines(explainFields, lines)
}

func timing(phase string, start time.Time) string {
	return fmt.Sprintf("%s Time: %.3f ms", phase, time.Since(start).Seconds()*1000)
}

// figures gives a node's estimated cost, in microseconds, and rows, and what it really did.
func figures(node plan.Node, costs bool, profile *exec.Profile) (text string) {
	if estimate := node.Estimated(); costs {
		text = fmt.Sprintf("  (cost=0.00..%.2f rows=%.0f)", estimate.Cost/1000, estimate.Rows)
	}
	if profile == nil {
		return text
	}
	if rows, loops := profile.Of(node); loops > 0 {
		return text + fmt.Sprintf(" (actual rows=%d loops=%d)", (rows+loops/2)/loops, loops)
	}
	return text + " (never executed)"
}
