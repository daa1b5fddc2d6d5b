package shard

import (
	"cmp"
	"errors"
	"io/fs"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// server is how to reach a shard.
type server struct {
	config *pgx.ConnConfig
	// options says the same in libpq's words, without the role and its password.
	options []option
}

type option struct{ name, value string }

// passedOn lists the parameters of a URL that the coordinator gets too. None is a secret.
var passedOn = []string{"sslmode", "sslrootcert", "sslsni", "channel_binding", "connect_timeout", "target_session_attrs"}

// errBadURL stands in for the parser's errors, which may quote a part of a password.
var errBadURL = errors.New("not a valid URL of the form postgres://ROLE@HOST:PORT/SPACE")

func parseServer(address string) (*server, error) {
	_, query, _ := strings.Cut(address, "?")
	parameters, err := url.ParseQuery(strings.ReplaceAll(query, "+", "%2B"))
	if err != nil || !strings.HasPrefix(address, "postgres://") && !strings.HasPrefix(address, "postgresql://") {
		return nil, errBadURL
	}
	config, err := pgx.ParseConfig(address)
	if unreadable := new(fs.PathError); errors.As(err, &unreadable) {
		return nil, unreadable
	} else if err != nil {
		return nil, errBadURL
	}
	// Types and defaults are to be spelled with their schemas, and so that any session reads them alike.
	config.RuntimeParams["search_path"] = "pg_catalog"

	hosts, ports := endpoints(&config.Config)
	s := &server{config, []option{{"host", hosts}, {"port", ports}, {"dbname", cmp.Or(config.Database, config.User)}}}
	for _, name := range passedOn {
		if parameters.Has(name) {
			s.options = append(s.options, option{name, parameters.Get(name)})
		}
	}
	return s, nil
}

// endpoints returns libpq's lists of hosts and ports. A shard with replicas has several.
func endpoints(config *pgconn.Config) (hosts, ports string) {
	all := append([]*pgconn.FallbackConfig{{Host: config.Host, Port: config.Port}}, config.Fallbacks...)
	// pgconn repeats an address to try it with TLS and without.
	for _, each := range slices.CompactFunc(all, func(a, b *pgconn.FallbackConfig) bool { return a.Host == b.Host && a.Port == b.Port }) {
		hosts, ports = hosts+","+each.Host, ports+","+strconv.Itoa(int(each.Port))
	}
	return hosts[1:], ports[1:]
}
