package types

// Vertex is the dense id that stands for a VID inside a plan. No client sees
// it: a plan converts it wherever the VID's value or order matters.
var Vertex = &Type{Name: "vertex", SQLName: "vertex", Size: 4, Category: InternalCategory, Rep: IntRep, Format: formatInt}

// NoVertex is the Vertex of a VID that the space has never seen. It is not
// NULL, so comparing it with a real vertex gives false.
const NoVertex = -1

// Void is the result of a function that is called for its effect.
var Void = defineString(&Type{OID: 2278, Name: "void", SQLName: "void", Size: 4, Category: PseudoCategory, Unordered: true})

// The polymorphic types, which stand only in function signatures. Arguments of
// the AnyElement family must agree exactly; those of the AnyCompatible family
// are converted to a common type. Any takes each argument as it is.
var (
	Any                = definePseudo(2276, "any", `"any"`)
	AnyArray           = definePseudo(2277, "anyarray", "anyarray")
	AnyElement         = definePseudo(2283, "anyelement", "anyelement")
	AnyNonArray        = definePseudo(2776, "anynonarray", "anynonarray")
	AnyEnum            = definePseudo(3500, "anyenum", "anyenum")
	AnyCompatible      = definePseudo(5077, "anycompatible", "anycompatible")
	AnyCompatibleArray = definePseudo(5078, "anycompatiblearray", "anycompatiblearray")
)

func definePseudo(oid OID, name, sqlName string) *Type {
	return define(&Type{OID: oid, Name: name, SQLName: sqlName, Size: 4, Category: PseudoCategory, Rep: StrRep})
}

// IsPolymorphic reports whether t stands for other types and has no values of its own.
func (t *Type) IsPolymorphic() bool { return t.Category == PseudoCategory && t.Format == nil }

// IsStorable reports whether a table's column can be of type t.
func (t *Type) IsStorable() bool {
	return t.Category != PseudoCategory && t != Unknown && (t.Elem == nil || t.Elem.IsStorable())
}
