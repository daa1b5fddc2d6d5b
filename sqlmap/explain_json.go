package sqlmap

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/edgewire-db/edgewire/engine/exec"
	"github.com/edgewire-db/edgewire/engine/plan"
)

// explainJSON renders a plan under the keys that tools know from PostgreSQL.
func explainJSON(root plan.Node, costs bool, profile *exec.Profile, summary []timing) string {
	var text, indented bytes.Buffer
	quoter := json.NewEncoder(&text)
	quoter.SetEscapeHTML(false)
	var write func(step *plan.Step)
	write = func(step *plan.Step) {
		text.WriteString(`{"Node Type":`)
		_ = quoter.Encode(step.Title) // a string always encodes
		if step.Role != "" {
			fmt.Fprintf(&text, `,"Parent Relationship":%q`, strings.TrimSuffix(step.Role, ": "))
		}
		if estimate := step.Node.Estimated(); costs {
			fmt.Fprintf(&text, `,"Startup Cost":0.00,"Total Cost":%.2f,"Plan Rows":%.0f,"Plan Width":%d`,
				min(estimate.Cost/1000, 1e100), min(estimate.Rows, 1e100), rowWidth(step.Node))
		}
		if profile != nil {
			rows, loops := profile.Of(step.Node)
			fmt.Fprintf(&text, `,"Actual Rows":%d,"Actual Loops":%d`, (rows+loops/2)/max(loops, 1), loops)
		}
		for _, detail := range step.Details {
			label, value, _ := strings.Cut(detail, ": ")
			text.WriteByte(',')
			_ = quoter.Encode(label)
			text.WriteByte(':')
			_ = quoter.Encode(value)
		}
		separator := `,"Plans":[`
		for _, input := range step.Inputs {
			text.WriteString(separator)
			write(input)
			separator = ","
		}
		if len(step.Inputs) > 0 {
			text.WriteByte(']')
		}
		text.WriteByte('}')
	}
	text.WriteString(`[{"Plan":`)
	write(plan.Outline(root))
	for _, t := range summary {
		fmt.Fprintf(&text, `,%q:%s`, t.phase, t.milliseconds)
	}
	if text.WriteString("}]"); json.Indent(&indented, text.Bytes(), "", "  ") != nil {
		return text.String() // too deep for the library, and as valid without indents
	}
	return indented.String()
}
