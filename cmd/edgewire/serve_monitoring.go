package main

import (
	"fmt"
	"io"
	"log/slog"
	"time"

	"github.com/spf13/cobra"
)

type monitoringOptions struct {
	logFormat, metricsListen string
	logLevel                 slog.Level
	slowQuery                time.Duration
}

func (o *monitoringOptions) addFlags(command *cobra.Command) {
	flags := command.Flags()
	o.slowQuery = time.Second
	flags.StringVar(&o.logFormat, "log-format", "text", "the `format` of the log on standard error: text or json")
	flags.TextVar(&o.logLevel, "log-level", slog.LevelInfo, "the least `level` that is logged: debug, info, warn or error")
	flags.Var(between(times, &o.slowQuery, 0, longestTime), "log-slow-queries", "log each query that takes this `time` or more, or with 0 none")
	flags.StringVar(&o.metricsListen, "metrics-listen", "", "the `address` on which to serve /metrics, /healthz and /readyz (default: none)")
}

// startLog sends the process's log to w. Either format escapes users' text, so that a record is always one line.
func (o *monitoringOptions) startLog(w io.Writer) error {
	switch options := (&slog.HandlerOptions{Level: o.logLevel}); o.logFormat {
	case "text":
		slog.SetDefault(slog.New(slog.NewTextHandler(w, options)))
	case "json":
		slog.SetDefault(slog.New(slog.NewJSONHandler(w, options)))
	default:
		return fmt.Errorf("invalid --log-format %q: it must be text or json", o.logFormat)
	}
	return nil
}
