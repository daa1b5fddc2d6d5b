package builtin

import (
	"cmp"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// polymorphic holds what each family of polymorphic types stands for in one
// call, or nil where no typed argument says.
type polymorphic struct {
	element, compatible, record *types.Type
}

func (c candidate) bindPolymorphic(args []*types.Type) (bound polymorphic, consistent bool) {
	var compatible []*types.Type
	for i, declared := range c.args {
		given := args[i]
		if !declared.IsPolymorphic() || declared == types.Any || given == types.Unknown {
			continue
		}
		switch declared {
		case types.AnyArray, types.AnyCompatibleArray:
			given, consistent = given.Elem, given.Elem != nil
		case types.AnyNonArray:
			consistent = given.Elem == nil
		case types.Record:
			if !given.IsRecord() {
				return bound, false
			}
			bound.record = given
			continue
		case types.AnyEnum:
			consistent = given.Category == types.EnumCategory
		default:
			consistent = true
		}
		switch {
		case !consistent:
			return bound, false
		case declared == types.AnyCompatible || declared == types.AnyCompatibleArray:
			compatible = append(compatible, given)
		case bound.element != nil && bound.element != given:
			return bound, false
		default:
			bound.element = given
		}
	}
	common, _, err := CommonType("", compatible)
	bound.compatible = common
	return bound, err == nil
}

func (p polymorphic) resolve(declared *types.Type) (*types.Type, error) {
	if !declared.IsPolymorphic() {
		return declared, nil
	}
	if declared == types.Record {
		return cmp.Or(p.record, types.RecordOf(nil)), nil
	}
	element := p.element
	if declared == types.AnyCompatible || declared == types.AnyCompatibleArray {
		element = p.compatible
	}
	switch {
	case element == nil:
		return nil, sqlerr.New(sqlerr.DatatypeMismatch, "could not determine polymorphic type because input has type unknown")
	case declared != types.AnyArray && declared != types.AnyCompatibleArray:
		return element, nil
	case element.Array == nil:
		return nil, sqlerr.New(sqlerr.UndefinedObject, "could not find array type for data type %s", element)
	}
	return element.Array, nil
}

func (c candidate) instantiate(args []*types.Type) (o Overload, err error) {
	bound, _ := c.bindPolymorphic(args)
	o = Overload{Function: c.function, Args: make([]*types.Type, len(args))}
	for i, declared := range c.args {
		if declared == types.Any || declared == types.Record && args[i].IsRecord() {
			o.Args[i] = args[i]
		} else if o.Args[i], err = bound.resolve(declared); err != nil {
			return o, err
		}
	}
	o.Result, err = bound.resolve(c.function.Result)
	return o, err
}
