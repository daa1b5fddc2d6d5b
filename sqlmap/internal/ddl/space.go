package ddl

import (
	"fmt"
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
	"encoding": {"utf8", "utf-8", "unicode"}, "template": {"template0", "template1"}, "locale_provider": {"libc"},
	"locale": {"c", "posix"}, "lc_collate": {"c", "posix"}, "lc_ctype": {"c", "posix"},
	"tablespace": {"pg_default"}, "strategy": {"wal_log", "file_copy"}, "connection_limit": {"-1"},
	"allow_connections": {"true", "on", "1"}, "is_template": {"false", "off", "0"},
}

// SpaceOptions reads the options of CREATE SPACE or CREATE DATABASE. owner is empty if none is named.
func SpaceOptions(nodes []*parse.Node) (options catalog.Options, owner string, err error) {
	var seen []string
	for _, node := range nodes {
		option := node.GetDefElem()
		if slices.Contains(seen, option.Defname) {
			return options, "", sqlerr.New(sqlerr.SyntaxError, "conflicting or redundant options").At(option.Location)
		}
		seen = append(seen, option.Defname)
		value, isGiven := parse.ValueText(option.Arg)
		_, isGraph := graphOptions[option.Defname]
		switch allowed, isFixed := fixedOptions[option.Defname]; {
		case option.Defname == "owner":
			owner = value
		case !isGraph && !isFixed:
			err = sqlerr.New(sqlerr.SyntaxError, `option "%s" not recognized`, option.Defname)
		case !isGiven:
		case isGraph:
			err = readGraphOption(&options, option.Defname, value)
		case !slices.Contains(allowed, strings.ToLower(value)):
			err = sqlerr.Unsupported("%s = %s", option.Defname, value)
		}
		if err != nil {
			return options, "", sqlerr.Locate(err, option.Location)
		}
	}
	return options, owner, nil
}

// ReplicaFactor returns that of options which SpaceOptions has accepted, and where they give it.
// It is no part of a space's catalog, since a backup may be restored on any number of nodes.
func ReplicaFactor(nodes []*parse.Node) (replicas int, location int32) {
	for _, node := range nodes {
		if option := node.GetDefElem(); option.Defname == "replica_factor" {
			value, _ := parse.ValueText(option.Arg)
			replicas, _ = strconv.Atoi(value)
			location = option.Location
		}
	}
	return max(replicas, 1), location
}

// graphOptions holds what sets each option of the graph, or else returns a hint at the values that it takes.
var graphOptions = map[string]func(options *catalog.Options, value string) (hint string){
	"vid_type": readVIDType,
	"tags_per_vertex": func(options *catalog.Options, value string) string {
		return readRule(&options.TagsPerVertex, catalog.TagRuleNames, value)
	},
	"dangling_edges": func(options *catalog.Options, value string) string {
		return readRule(&options.DanglingEdges, catalog.EdgeRuleNames, value)
	},
	"partition_num": func(options *catalog.Options, value string) string {
		const most = 1024
		if options.Partitions, _ = strconv.Atoi(value); options.Partitions < 1 || options.Partitions > most {
			return fmt.Sprintf("Use a number from 1 to %d.", most)
		}
		return ""
	},
	"replica_factor": func(_ *catalog.Options, value string) string {
		if replicas, _ := strconv.Atoi(value); replicas != 1 && replicas != 3 && replicas != 5 {
			return "Use 1, 3 or 5."
		}
		return ""
	},
}

func readGraphOption(options *catalog.Options, name, value string) error {
	if hint := graphOptions[name](options, strings.ToLower(value)); hint != "" {
		return sqlerr.New(sqlerr.InvalidParameterValue, `invalid value for option "%s": "%s"`, name, value).WithHint("%s", hint)
	}
	return nil
}

func readRule[Rule ~uint8](rule *Rule, names []string, value string) (hint string) {
	index := slices.Index(names, value)
	if index < 0 {
		return "Available values: " + strings.Join(names, ", ") + "."
	}
	*rule = Rule(index)
	return ""
}

func readVIDType(options *catalog.Options, value string) (hint string) {
	name := strings.ReplaceAll(value, " ", "")
	switch name {
	case "int64", "bigint", "int8":
		options.VIDType = types.Int8
		return ""
	case "text", "string":
		options.VIDType = types.Text
		return ""
	}
	if length, ok := strings.CutPrefix(name, "fixed_string("); ok && strings.HasSuffix(length, ")") {
		if bytes, err := strconv.Atoi(strings.TrimSuffix(length, ")")); err == nil && bytes > 0 && bytes <= store.MaxVIDBytes {
			options.VIDType, options.VIDBytes = types.Varchar, bytes
			return ""
		}
	}
	return fmt.Sprintf("Use int64, text, or fixed_string(N) with N from 1 to %d.", store.MaxVIDBytes)
}
