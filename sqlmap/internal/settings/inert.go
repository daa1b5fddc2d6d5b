package settings

import (
	"math"
	"strings"
)

// inertParameters are those that tools set and that change no result here: they
// tune parts that only PostgreSQL has, or take only the value that is in force.
func inertParameters() []Parameter {
	var all []Parameter
	add := func(names, initial string, apply applier) {
		for name := range strings.FieldsSeq(names) {
			all = append(all, Parameter{Name: name, initial: initial, apply: apply})
		}
	}
	between := func(least, greatest int) applier { return integer(least, greatest, func(*Values, int) {}) }
	choice := func(choices ...string) applier { return oneOf(choices, func(*Values, int) {}) }
	measure := func(name, initial string, units []unit, least int) {
		all = append(all, Parameter{Name: name, initial: initial, units: units, apply: quantity(units, least, math.MaxInt32, func(*Values, int) {})})
	}

	add(`enable_async_append enable_bitmapscan enable_gathermerge enable_hashagg enable_hashjoin enable_incremental_sort
		enable_indexonlyscan enable_indexscan enable_material enable_memoize enable_mergejoin enable_nestloop
		enable_parallel_append enable_parallel_hash enable_partition_pruning enable_seqscan enable_sort enable_tidscan
		geqo parallel_leader_participation synchronize_seqscans row_security check_function_bodies escape_string_warning`, "on", anyBoolean)
	add("jit enable_partitionwise_aggregate enable_partitionwise_join log_duration track_io_timing", "off", anyBoolean)
	add("array_nulls", "on", alwaysOn)

	cost := fraction(0, math.MaxFloat64)
	add("seq_page_cost", "1", cost)
	add("random_page_cost", "4", cost)
	add("cpu_tuple_cost", "0.01", cost)
	add("cpu_index_tuple_cost", "0.005", cost)
	add("cpu_operator_cost", "0.0025", cost)
	add("parallel_setup_cost", "1000", cost)
	add("parallel_tuple_cost", "0.1", cost)
	add("jit_above_cost", "100000", fraction(-1, math.MaxFloat64))
	add("jit_inline_above_cost jit_optimize_above_cost", "500000", fraction(-1, math.MaxFloat64))
	add("cursor_tuple_fraction", "0.1", fraction(0, 1))
	add("hash_mem_multiplier", "2", fraction(1, 1000))

	add("from_collapse_limit join_collapse_limit", "8", between(1, math.MaxInt32))
	add("geqo_threshold", "12", between(2, math.MaxInt32))
	add("default_statistics_target", "100", between(1, 10_000))
	add("effective_io_concurrency", "1", between(0, 1000))
	add("max_parallel_workers", "8", between(0, 1024))
	add("max_parallel_workers_per_gather max_parallel_maintenance_workers", "2", between(0, 1024))
	add("tcp_keepalives_idle tcp_keepalives_interval tcp_keepalives_count", "0", between(0, math.MaxInt32))

	measure("work_mem", "4MB", kilobytes, 64)
	measure("maintenance_work_mem", "64MB", kilobytes, 1024)
	measure("temp_buffers", "8MB", pages, 100)
	measure("effective_cache_size", "4GB", pages, 1)
	measure("min_parallel_table_scan_size", "8MB", pages, 0)
	measure("min_parallel_index_scan_size", "512kB", pages, 0)
	measure("deadlock_timeout", "1s", milliseconds, 1)
	measure("log_min_duration_statement", "-1", milliseconds, -1)

	add("constraint_exclusion", "partition", choice("partition", "on", "off"))
	add("plan_cache_mode", "auto", choice("auto", "force_generic_plan", "force_custom_plan"))
	add("log_statement", "none", choice("none", "ddl", "mod", "all"))
	add("password_encryption", "scram-sha-256", only("scram-sha-256", "md5"))
	add("xmloption", "content", choice("content", "document"))
	add("xmlbinary", "base64", choice("base64", "hex"))
	add("default_toast_compression", "pglz", choice("pglz", "lz4"))
	add("session_replication_role", "origin", only("origin", "replica", "local"))
	add("default_with_oids transform_null_equals quote_all_identifiers", "off", alwaysOff)
	add("default_tablespace temp_tablespaces", "", defaultTablespace)
	add("lc_messages lc_monetary lc_numeric lc_time", "C", plainLocale)
	add("block_size", "8192", nil)
	add("max_function_args", "100", nil)
	add("max_prepared_transactions", "0", nil)
	return all
}

func alwaysOff(v *Values, text string) (string, error) {
	shown, err := anyBoolean(v, text)
	if shown == "on" {
		return "", errCannotHonour("off")
	}
	return shown, err
}

func defaultTablespace(_ *Values, text string) (string, error) {
	if text != "" && text != "pg_default" {
		return "", errInvalid().WithDetail(`Tablespace "%s" does not exist.`, text)
	}
	return text, nil
}

func plainLocale(_ *Values, text string) (string, error) {
	if language, _, _ := strings.Cut(text, "."); language != "C" && language != "POSIX" {
		return "", errCannotHonour("the locale C")
	}
	return text, nil
}
