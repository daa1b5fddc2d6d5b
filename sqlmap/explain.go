package sqlmap

import (
	"fmt"
	"time"

	"github.com/edgewire-db/edgewire/engine/exec"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

type explainOptions struct {
	analyze, costs, summary, json bool
}

func (o explainOptions) fields() []Field {
	fields := textFields("QUERY PLAN")
	if o.json {
		fields[0].Type = types.JSON
	}
	return fields
}

func readExplainOptions(nodes []*parse.Node) (explainOptions, error) {
	given := map[string]bool{"costs": true}
	for _, node := range nodes {
		option := node.GetDefElem()
		switch option.Defname {
		case "format":
			switch format, _ := parse.ValueText(option.Arg); format {
			case "text", "json":
				given["json"] = format == "json"
			case "xml", "yaml":
				return explainOptions{}, sqlerr.Unsupported("EXPLAIN in the format %s", format).At(option.Location)
			default:
				return explainOptions{}, sqlerr.New(sqlerr.InvalidParameterValue, `unrecognized value for EXPLAIN option "format": "%s"`, format).At(option.Location)
			}
		// The last five ask for more of what PostgreSQL knows, of which there is none here.
		case "analyze", "costs", "summary", "verbose", "timing", "buffers", "wal", "settings":
			on, err := booleanOption(option)
			if err != nil {
				return explainOptions{}, err
			}
			given[option.Defname] = on
		default:
			return explainOptions{}, sqlerr.New(sqlerr.SyntaxError, `unrecognized EXPLAIN option "%s"`, option.Defname).At(option.Location)
		}
	}
	summary, chosen := given["summary"]
	return explainOptions{given["analyze"], given["costs"], summary || !chosen && given["analyze"], given["json"]}, nil
}

func (p *portal) explain(n *parse.ExplainStmt) error {
	options, err := readExplainOptions(n.Options)
	if err != nil {
		return err
	}
	start, request := time.Now(), p.request()
	tree, params := parse.Unwrap(n.Query), p.prepared.Params
	if execute, ok := tree.(*parse.ExecuteStmt); ok {
		prepared, values, err := p.target(execute)
		if err != nil {
			return err
		}
		if tree, params, request.Env.Params = nil, prepared.Params, values; prepared.statement != nil {
			tree = prepared.statement.Tree
		}
	}
	query, err := p.session.bindEnv().Statement(tree, bind.Parameters{Types: params})
	if err == nil {
		err = p.session.authorize(query)
	}
	if err != nil {
		return err
	}
	c, err := p.session.optimize(p.ctx, query)
	if err != nil {
		return err
	}
	summary := []timing{timeSince("Planning Time", start)}
	if options.analyze {
		start, request.Profile = time.Now(), &exec.Profile{}
		if _, err := p.runPlan(c, request, discard); err != nil {
			return err
		}
		summary = append(summary, timeSince("Execution Time", start))
	}
	if !options.summary {
		summary = nil
	}
	if options.json {
		return p.emitText(options.fields(), explainJSON(c.Root, options.costs, request.Profile, summary))
	}
	lines := plan.Explain(c.Root, func(node plan.Node) string { return figures(node, options.costs, request.Profile) })
	for _, t := range summary {
		lines = append(lines, t.phase+": "+t.milliseconds+" ms")
	}
	return p.emitText(options.fields(), lines...)
}

type timing struct{ phase, milliseconds string }

func timeSince(phase string, start time.Time) timing {
	return timing{phase, fmt.Sprintf("%.3f", time.Since(start).Seconds()*1000)}
}

// figures gives a node's estimated cost, in microseconds, rows and width, and what it really did.
func figures(node plan.Node, costs bool, profile *exec.Profile) (text string) {
	if estimate := node.Estimated(); costs {
		text = fmt.Sprintf("  (cost=0.00..%.2f rows=%.0f width=%d)", estimate.Cost/1000, estimate.Rows, rowWidth(node))
	}
	if profile == nil {
		return text
	}
	if rows, loops := profile.Of(node); loops > 0 {
		return text + fmt.Sprintf(" (actual rows=%d loops=%d)", (rows+loops/2)/loops, loops)
	}
	return text + " (never executed)"
}

// rowWidth estimates the bytes in a row of the node. postgres_fdw cannot read a plan without it.
func rowWidth(node plan.Node) (width int) {
	const varyingSize = 32 // PostgreSQL's guess when it has no statistics
	for _, column := range node.Columns() {
		if size := int(column.Type.Size); size > 0 {
			width += size
		} else {
			width += varyingSize
		}
	}
	return width
}
