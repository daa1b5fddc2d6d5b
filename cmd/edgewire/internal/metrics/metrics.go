// Package metrics serves a server's Prometheus metrics, health and readiness over HTTP.
// Nothing that it shows holds a name or any other text of a user.
package metrics

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/pgwire"
	"github.com/edgewire-db/edgewire/sqlmap"
)

const namespace = "edgewire"

// Server is healthy from its start, and ready while it watches a database that takes clients.
type Server struct {
	// Address is where it listens.
	Address net.Addr

	http    *http.Server
	metrics promauto.Factory
	db      atomic.Pointer[sqlmap.Database]
}

// Start serves on an address until Close.
func Start(address, version string) (*Server, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, err
	}
	const patience = 10 * time.Second
	registry, routes := prometheus.NewRegistry(), http.NewServeMux()
	s := &Server{
		Address: listener.Addr(), metrics: promauto.With(registry),
		http: &http.Server{Handler: routes, ReadTimeout: patience, WriteTimeout: patience, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 16 << 10},
	}
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	s.gauge("build_info", "Always 1, with the version as a label.", prometheus.Labels{"version": version}, func() int64 { return 1 })
	s.gauge("memory_limit_bytes", "The value of --memory-limit.", nil, limits.Memory)
	s.gauge("memory_live_bytes", "Stored data and all else that was in use at the last collection.", nil, limits.Live)
	s.gauge("memory_reserved_bytes", "The room that running statements keep free.", nil, limits.Reserved)

	routes.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 8}))
	routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { answer(w, nil) })
	routes.HandleFunc("GET /readyz", func(w http.ResponseWriter, _ *http.Request) { answer(w, s.checkReady()) })
	go func() { _ = s.http.Serve(listener) }() // it ends when it is closed
	return s, nil
}

// Close stops serving.
func (s *Server) Close() error { return s.http.Close() }

// Watch measures a database that is about to be served with some options, until stop is called.
func (s *Server) Watch(db *sqlmap.Database, wire *pgwire.Options) (stop func()) {
	for state, count := range map[string]func(sqlmap.Census) int{
		"active":              func(c sqlmap.Census) int { return c.Active },
		"idle":                func(c sqlmap.Census) int { return c.Idle },
		"idle_in_transaction": func(c sqlmap.Census) int { return c.IdleInTransaction },
	} {
		s.gauge("connections", "Open sessions, by what they are doing.", prometheus.Labels{"state": state}, func() int64 { return int64(count(db.Census())) })
	}
	s.gauge("max_connections", "The value of --max-connections.", nil, func() int64 { return int64(db.Limits().Connections) })
	durations := s.metrics.NewHistogram(prometheus.HistogramOpts{
		Namespace: namespace, Name: "query_duration_seconds", Help: "The time that queries took, failed ones included.",
		Buckets: []float64{0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100},
	})
	failures := s.metrics.NewCounterVec(prometheus.CounterOpts{Namespace: namespace, Name: "errors_total", Help: "Errors sent to clients."}, []string{"sqlstate"})
	db.Monitor.OnQuery = func(took time.Duration) { durations.Observe(took.Seconds()) }
	wire.OnError = func(code sqlerr.Code) { failures.WithLabelValues(string(code)).Inc() }
	s.db.Store(db)
	return func() { s.db.Store(nil) }
}

func (s *Server) gauge(name, help string, labels prometheus.Labels, read func() int64) {
	s.metrics.NewGaugeFunc(prometheus.GaugeOpts{Namespace: namespace, Name: name, Help: help, ConstLabels: labels}, func() float64 { return float64(read()) })
}

func (s *Server) checkReady() error {
	if db := s.db.Load(); db != nil {
		return db.CheckStarted()
	}
	return errors.New("the server is starting or stopping")
}

func answer(w http.ResponseWriter, err error) {
	if err != nil {
		http.Error(w, err.Error(), http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ok")
}
