package parse

import (
	"google.golang.org/protobuf/reflect/protopath"
	"google.golang.org/protobuf/reflect/protorange"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// Relations lists the names of relations anywhere in a tree.
func Relations(node *Node) (names []*RangeVar) {
	_ = protorange.Range(node.ProtoReflect(), func(path protopath.Values) error { // which fails only if this does
		if message, ok := path.Index(-1).Value.Interface().(protoreflect.Message); ok {
			if name, ok := message.Interface().(*RangeVar); ok {
				names = append(names, name)
			}
		}
		return nil
	})
	return names
}
