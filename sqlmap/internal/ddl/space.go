package ddl

import (
	"slices"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// fixedOptions lists the options that can have only the value that every space has.
var fixedOptions = map[string][]string{
	"encoding": {"utf8", "utf-8", "unicode"}, "template": {"template0", "template1"}, "owner": {"postgres"}, "locale_provider": {"libc"},
	"locale": {"c", "posix"}, "lc_collate": {"c", "posix"}, "lc_ctype": {"c", "posix"},
	"tags_per_vertex": {"any"}, "dangling_edges": {"allow"}, "partition_num": {"1"}, "replica_factor": {"1"},
}

// SpaceOptions reads the options of CREATE SPACE or CREATE DATABASE.
func SpaceOptions(nodes []*parse.Node) (options catalog.Options, err error) {
	var seen []string
	for _, node := range nodes {
		option := node.GetDefElem()
		if slices.Contains(seen, option.Defname) {
			return options, sqlerr.New(sqlerr.SyntaxError, "conflicting or redundant options").At(option.Location)
		}
		seen = append(seen, option.Defname)
		value, isGiven := parse.ValueText(option.Arg)
		switch allowed, isFixed := fixedOptions[option.Defname]; {
		case option.Defname != "vid_type" && !isFixed:
			err = sqlerr.New(sqlerr.SyntaxError, `option "%s" not recognized`, option.Defname)
		case !isGiven:
		case !isFixed:
			options.VIDType, options.VIDBytes, err = parseVIDType(value)
		case !slices.Contains(allowed, strings.ToLower(value)):
			err = sqlerr.Unsupported("%s = %s", option.Defname, value)
		}
		if err != nil {
			return options, sqlerr.Locate(err, option.Location)
		}
	}
	return options, nil
}

func parseVIDType(text string) (t *types.Type, bytes int, err error) {
	name := strings.ReplaceAll(strings.ToLower(text), " ", "")
	switch name {
	case "int64", "bigint", "int8":
		return types.Int8, 0, nil
	case "text", "string":
		return types.Text, 0, nil
	}
	if length, ok := strings.CutPrefix(name, "fixed_string("); ok && strings.HasSuffix(length, ")") {
		if bytes, err := strconv.Atoi(strings.TrimSuffix(length, ")")); err == nil && bytes > 0 && bytes <= store.MaxVIDBytes {
			return types.Varchar, bytes, nil
		}
	}
	return nil, 0, sqlerr.New(sqlerr.InvalidParameterValue, `invalid value for option "vid_type": "%s"`, text).
		WithHint("Use int64, text, or fixed_string(N) with N from 1 to %d.", store.MaxVIDBytes)
}
