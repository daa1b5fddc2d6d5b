package builtin

import (
	"github.com/edgewire-db/edgewire/engine/builtin/internal/pattern"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	for _, t := range (takes{types.Text, types.Name, types.Bpchar}) {
		matchOperators("~~", takes{t, types.Text}, likeMatcher(false, false))
		matchOperators("~~*", takes{t, types.Text}, likeMatcher(true, false))
	}
	for _, t := range (takes{types.Text, types.Bpchar}) { // these order by bytes, as the only collation does
		for op := expr.Less; op.IsComparison(); op++ {
			operator("~"+op.Symbol()+"~", takes{t, t}, types.Bool, nil).Inline = func(args []*expr.Expr) *expr.Expr { return expr.NewTest(op, args...) }
		}
	}
	matchOperators("~~", takes{types.Bytea, types.Bytea}, likeMatcher(false, true))
	for _, t := range textAndBytea {
		function("like_escape", takes{t, t}, t, try2(func(c *expr.Call, like, escape string) (string, error) {
			return keepBuilt(c)(pattern.AppendLikeEscaped(c.Scratch[:0], like, escape, t == types.Bytea))
		}))
	}
}

func interrupter(env *expr.Env) func() error {
	return func() error { return interrupted(env) }
}

// A matcher tests texts against one pattern.
type matcher func(c *expr.Call, text string) (bool, error)

// matchOperators registers an operator that matches a text with a pattern, and
// its negation. A pattern is compiled only when it differs from the last row's.
func matchOperators(name string, args takes, compile func(c *expr.Call, source string) (matcher, error)) {
	for negation, prefix := range []string{"", "!"} {
		operator(prefix+name, args, types.Bool, nil).NewKernel = func() expr.Kernel {
			var match matcher
			var compiled string
			return func(c *expr.Call) (err error) {
				texts, sources := c.Args[0].Strs, c.Args[1].Strs
				for _, row := range c.Sel {
					if match == nil || sources[row] != compiled {
						compiled = sources[row]
						if match, err = compile(c, compiled); err != nil {
							return err
						}
					}
					matched, err := match(c, texts[row])
					if err != nil {
						return err
					}
					c.Out.Ints[row] = types.BoolInt(matched) ^ int64(negation)
				}
				return nil
			}
		}
	}
}

func likeMatcher(foldCase, binary bool) func(*expr.Call, string) (matcher, error) {
	return func(c *expr.Call, source string) (matcher, error) {
		if foldCase {
			source = shiftCase(c, source, 'A')
		}
		like := pattern.CompileLike(source, binary, interrupter(c.Env))
		return func(c *expr.Call, text string) (bool, error) {
			if foldCase {
				text = shiftCase(c, text, 'A')
			}
			return like.Match(text)
		}, nil
	}
}
