package settings

// Description says in a sentence what the parameter does.
func (p *Parameter) Description() string {
	if text, ok := descriptions[p.Name]; ok {
		return text
	}
	if p.apply == nil {
		return "A fixed property of the server."
	}
	return "Accepted for the sake of PostgreSQL's tools. It changes no result."
}

// IsFixed reports whether the parameter cannot be set.
func (p *Parameter) IsFixed() bool { return p.apply == nil }

var descriptions = map[string]string{
	"application_name":                    "The client's name in pg_stat_activity.",
	"bytea_output":                        "The text form of bytea.",
	"client_encoding":                     "The encoding of text to and from the client.",
	"client_min_messages":                 "The least severe kind of notice that is sent.",
	"DateStyle":                           "The order of day, month and year in an ambiguous date.",
	"default_table_access_method":         "Whether CREATE TABLE makes a plain table, a tag or an edge type.",
	"default_transaction_isolation":       "The isolation level of new transactions.",
	"default_transaction_read_only":       "Whether new transactions refuse to write.",
	"edgewire.batch_size":                 "The most rows that operators pass on at once.",
	"edgewire.graph_rewrites":             "Whether joins may become traversals.",
	"edgewire.memory_limit":               "The memory for stored data and running statements together.",
	"extra_float_digits":                  "Digits added to the text of floats. Above 0 it is the shortest exact one.",
	"idle_in_transaction_session_timeout": "How long a session may be idle within a transaction, or 0.",
	"idle_session_timeout":                "How long a session may be idle between transactions, or 0.",
	"IntervalStyle":                       "The text form of intervals.",
	"lock_timeout":                        "How long a statement may wait for a lock, or 0.",
	"max_connections":                     "How many sessions may be open.",
	"search_path":                         "The schemas in which unqualified names are looked up.",
	"statement_timeout":                   "How long a statement may run, or 0.",
	"superuser_reserved_connections":      "How many of the sessions only superusers may open.",
	"synchronous_commit":                  "Whether a commit waits for the disk.",
	"TimeZone":                            "The zone in which times are read and shown.",
}
