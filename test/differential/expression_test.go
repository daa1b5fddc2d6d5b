package differential

import (
	"fmt"
	"strings"
)

// mayFailMark is in the SQL of an expression that fails for some rows.
const mayFailMark = "/* may fail */"

func (g *generator) comparison() string { return pick(g, "=", "=", "<>", "<", "<=", ">", ">=") }

// operand gives a column if there is one of the kind, and otherwise a literal.
func (g *generator) operand(s scope, k kind) string {
	if k == vid && g.chance(4) {
		k = g.vidKind()
	} else if k == g.vidKind() && g.chance(8) {
		k = vid
	}
	own, outer := ofKind(s.own, k), ofKind(s.outer, k)
	switch {
	case len(outer) > 0 && g.chance(12):
		return pick(g, outer...).sql
	case len(own) > 0:
		return pick(g, own...).sql
	}
	return g.literal(k)
}

// presentKind prefers the kinds that a scope has columns of.
func (g *generator) presentKind(s scope) kind {
	if len(s.own) == 0 {
		return g.anyKind()
	}
	return pick(g, s.own...).kind
}

func (g *generator) expression(s scope, k kind) string {
	switch {
	case g.chance(72):
		return g.operand(s, k)
	case k == boolean:
		return "(" + g.condition(s) + ")"
	}
	return offer(g.compound(s, k), g.operand(s, k))
}

func (g *generator) compound(s scope, k kind) string {
	switch choice := g.IntN(12); {
	case choice == 0:
		return g.literal(k)
	case choice == 1 && g.chance(30): // volatile, which stops many rules, and yet certain
		return fmt.Sprintf("CASE WHEN random() < 2 THEN %s END", g.expression(s, k))
	case choice == 1:
		return fmt.Sprintf("CASE WHEN %s THEN %s%s END", g.condition(s), g.expression(s, k), g.sometimes(70, " ELSE "+g.expression(s, k)))
	case choice == 2:
		other := g.presentKind(s)
		return fmt.Sprintf("CASE %s WHEN %s THEN %s WHEN %s THEN %s END",
			g.expression(s, other), g.literal(other), g.expression(s, k), g.operand(s, other), g.literal(k))
	case choice <= 4:
		return fmt.Sprintf("coalesce(%s, %s)", g.expression(s, k), pick(g, g.literal(k), g.operand(s, k)))
	case choice == 5:
		return fmt.Sprintf("%s(%s, %s)", pick(g, "nullif", "greatest", "least"), g.expression(s, k), g.expression(s, k))
	case choice <= 7 && g.fuel > 0:
		return g.scalarSubquery(s, k)
	case k == vid:
		k = g.vidKind()
	}
	switch k {
	case integer:
		return g.arithmetic(s)
	case text:
		return fmt.Sprintf(pick(g, "(%s || '')", "lower(%s)", "left(%s, 2)", "%s::varchar", "%s::text", "%s::varchar(2)", "%s::char(3)", "%s::bpchar", "%s::name::text", "concat(%s)"), g.expression(s, text))
	case date:
		return fmt.Sprintf("(%s + %d)", g.expression(s, date), g.IntN(3))
	}
	return fmt.Sprintf("(%s %s %s)", g.expression(s, k), pick(g, "+", "-"), g.expression(s, pick(g, k, integer)))
}

func (g *generator) arithmetic(s scope) string {
	a, b := g.expression(s, integer), g.operand(s, integer)
	switch choice := g.IntN(8); {
	case choice == 0 && g.mayFail:
		return fmt.Sprintf("(%s / %s %s)", a, b, mayFailMark)
	case choice == 1:
		return fmt.Sprintf("CASE WHEN %s <> 0 THEN 12 / %s ELSE %s END", b, b, a)
	case choice == 2:
		return fmt.Sprintf("length(%s)", g.expression(s, text))
	case choice <= 4:
		return fmt.Sprintf(pick(g, "(%s %% 3)", "(%s / 2)", "(%s * 2)", "abs(%s)", "(- %s)", "(%s)::bigint", "(%s + 1)"), a)
	}
	return fmt.Sprintf("(%s %s %s)", a, pick(g, "+", "-"), b)
}

func (g *generator) scalarSubquery(s scope, k kind) string {
	switch {
	case g.mayFail && g.chance(30):
		return "(" + g.query(s.inside(), []kind{k}) + mayFailMark + ")"
	case g.chance(30):
		return fmt.Sprintf("(%s%s LIMIT 1)", g.selection(s.inside(), []kind{k}), g.orderBy(1))
	}
	from, inner := g.source(s.inside())
	return "(SELECT " + g.aggregate(inner, k) + from + ")"
}

// aggregate reads no outer column, which would make it an aggregate of the outer query.
func (g *generator) aggregate(s scope, k kind) string {
	s.outer = nil
	filter, distinct := "", g.sometimes(25, "DISTINCT ")
	if g.chance(12) {
		filter = optional(" FILTER (WHERE " + g.condition(s) + ")")
	}
	switch choice := g.IntN(10); {
	case k == integer && choice < 4:
		return "count(*)" + filter
	case k == integer && choice < 7:
		return "count(" + g.sometimes(50, "DISTINCT ") + g.expression(s, g.presentKind(s)) + ")" + filter
	case k == integer && choice < 9:
		return "(sum(" + distinct + g.expression(s, k) + ")" + filter + ")::bigint"
	case k == numeric && choice < 3:
		return "round(avg(" + distinct + g.expression(s, pick(g, integer, numeric)) + ")" + filter + ", 1)"
	case (k == numeric || k == float) && choice < 8:
		return "sum(" + distinct + g.expression(s, k) + ")" + filter
	case k == boolean:
		return pick(g, "bool_and(", "bool_or(") + g.condition(s) + ")" + filter
	case k == text && choice < 4:
		value := g.operand(s, pick(g, vid, text, integer))
		return fmt.Sprintf("md5((array_agg(%s%s ORDER BY %[2]s%s)%s)::text)", distinct, value, g.direction(), filter)
	}
	return pick(g, "min(", "max(") + g.expression(s, k) + ")" + filter
}

// window gives a call whose value does not depend on the order of peers.
func (g *generator) window(s scope) string {
	s.outer = nil
	call := pick(g, "rank()", "dense_rank()", "count(*)", "max("+g.operand(s, integer)+")", "count("+g.operand(s, g.presentKind(s))+")")
	frame := pick(g, "", "", " GROUPS BETWEEN 1 PRECEDING AND 1 FOLLOWING", " RANGE BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING EXCLUDE TIES")
	return fmt.Sprintf("%s OVER (%s%s)", call, g.sometimes(60, "PARTITION BY "+g.operand(s, g.presentKind(s))),
		g.sometimes(70, " ORDER BY "+g.operand(s, g.presentKind(s))+g.direction()+frame))
}

func (g *generator) condition(s scope) string {
	switch choice := g.IntN(100); {
	case choice < 16:
		a, b := g.condition(s), g.condition(s)
		return offer("("+a+pick(g, " AND ", " OR ", " OR ")+b+")", pick(g, a, b))
	case choice < 18:
		common := g.test(s)
		return offer(fmt.Sprintf("(%s AND %s OR %[1]s AND %[3]s)", common, g.test(s), g.test(s)), common)
	case choice < 24:
		inner := g.condition(s)
		return offer(fmt.Sprintf(pick(g, "NOT (%s)", "NOT (%s)", "(%s) IS NOT TRUE", "(%s) IS NULL", "(%s) IS FALSE"), inner), inner)
	case choice < 26:
		return offer("random() < 2", "true")
	case choice < 28:
		return offer(fmt.Sprintf("extract(year FROM %s) %s %d", g.operand(s, date), pick(g, "=", "<>", "<", "<=", ">", ">="), 1999+g.IntN(2)), "true")
	case choice < 30:
		return offer(fmt.Sprintf("%s %s %s '%s %s'", g.operand(s, date), g.comparison(), pick(g, "timestamp", "timestamptz"), g.value(date), pick(g, "00:00", "12:00")), "true")
	case choice < 32:
		return offer(fmt.Sprintf("%s %s %s", g.operand(s, integer), g.comparison(), g.literal(pick(g, numeric, float))), "true")
	case choice < 52 && g.fuel > 0:
		return offer(g.subqueryTest(s), "true")
	}
	return offer(g.test(s), "true")
}

func (g *generator) test(s scope) string {
	k := g.presentKind(s)
	subject, not := g.expression(s, k), g.sometimes(30, "NOT ")
	literal := func() string { return g.literal(k) }
	switch choice := g.IntN(20); {
	case choice < 5:
		return fmt.Sprintf("%s %s %s", subject, g.comparison(), literal())
	case choice < 9:
		return fmt.Sprintf("%s %s %s", subject, g.comparison(), g.expression(s, k))
	case choice < 12:
		return subject + pick(g, " IS NULL", " IS NOT NULL")
	case choice < 14:
		return fmt.Sprintf("%s %sIN (%s%s)", subject, not, g.list(1, 4, literal), g.sometimes(15, ", "+g.operand(s, k)))
	case choice == 14:
		array := g.array(s, k)
		test := fmt.Sprintf("%s %s (%s)", subject, pick(g, "= ANY", "= ANY", "= ANY", "<> ALL", "< ANY"), array)
		if strings.HasPrefix(array, "'{}'") || strings.HasPrefix(array, "ARRAY(") {
			// PostgreSQL 15 takes NULL = ANY of an empty array for NULL when it weakens an outer join, and loses rows.
			return "coalesce(" + test + ")"
		}
		return test
	case choice == 15:
		return fmt.Sprintf("%s IS %sDISTINCT FROM %s", subject, g.sometimes(50, "NOT "), pick(g, literal(), g.operand(s, k)))
	case choice == 16:
		return fmt.Sprintf("%s %sBETWEEN %s AND %s", subject, not, literal(), pick(g, literal(), g.operand(s, k)))
	case choice == 17 && g.chance(50): // what an index on two columns serves
		other := g.presentKind(s)
		return fmt.Sprintf("(%s = %s AND %s %s %s)", g.operand(s, k), literal(), g.operand(s, other), g.comparison(), g.literal(other))
	case choice == 17:
		other := g.presentKind(s)
		return fmt.Sprintf("(%s, %s) %s (%s, %s)", subject, g.operand(s, other), g.comparison(), g.operand(s, k), g.literal(other))
	case choice == 18:
		return fmt.Sprintf("(%s = %s OR %[1]s = %[3]s)", subject, literal(), literal())
	}
	return fmt.Sprintf("%s %sLIKE '%s'", g.expression(s, text), not, pick(g, "v%", "%1", "_", "v_"))
}

func (g *generator) array(s scope, k kind) string {
	name, _ := g.typeOf(k)
	switch choice := g.IntN(6); {
	case choice == 0 && g.fuel > 0:
		return "ARRAY(" + g.query(s.inside(), []kind{k}) + ")"
	case choice < 3:
		return "ARRAY[" + g.list(1, 3, func() string { return pick(g, g.literal(k), g.literal(k), g.operand(s, k)) }) + "]"
	}
	elements := g.list(0, 4, func() string { return pick(g, `"`+g.value(k)+`"`, `"`+g.value(k)+`"`, `"`+g.value(k)+`"`, "NULL") })
	return fmt.Sprintf("'{%s}'::%s[]", elements, name)
}

func (g *generator) subqueryTest(s scope) string {
	k, not := pick(g, vid, g.presentKind(s)), g.sometimes(40, "NOT ")
	switch choice := g.IntN(12); {
	case choice < 4:
		from, _ := g.source(s.inside())
		return not + "EXISTS (SELECT 1" + from + ")"
	case choice < 6:
		return not + "EXISTS (" + g.query(s.inside(), g.kinds()) + ")"
	case choice < 10:
		return fmt.Sprintf("%s %sIN (%s)", g.expression(s, k), not, g.query(s.inside(), []kind{k}))
	case choice == 10:
		subjects := strings.Join([]string{g.operand(s, vid), g.operand(s, k)}, ", ")
		return fmt.Sprintf("(%s) %sIN (%s)", subjects, not, g.query(s.inside(), []kind{vid, k}))
	}
	return fmt.Sprintf("%s %s %s (%s)", g.expression(s, k), g.comparison(), pick(g, "ANY", "ALL"), g.query(s.inside(), []kind{k}))
}
