package main

import (
	"crypto/tls"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/edgewire-db/edgewire/pgwire"
)

const passwordVariable = "EDGEWIRE_PASSWORD"

type securityOptions struct {
	passwordFile, certificateFile, keyFile string
	requireTLS                             bool
}

func (o *securityOptions) addFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&o.passwordFile, "password-file", "", "a `file` whose first line becomes the password of postgres (default: $"+passwordVariable+")")
	flags.StringVar(&o.certificateFile, "tls-cert", "", "the PEM `file` of the server's certificate and its chain")
	flags.StringVar(&o.keyFile, "tls-key", "", "the PEM `file` of that certificate's private key")
	flags.BoolVar(&o.requireTLS, "require-tls", false, "refuse connections that do not use TLS")
}

// password returns the one that postgres is to have, or "" to leave it as it is.
func (o *securityOptions) password() (string, error) {
	if o.passwordFile == "" {
		return os.Getenv(passwordVariable), nil
	}
	text, err := os.ReadFile(o.passwordFile)
	if err != nil {
		return "", fmt.Errorf("could not read --password-file: %w", err)
	}
	line, _, _ := strings.Cut(string(text), "\n")
	if line = strings.TrimSuffix(line, "\r"); line == "" {
		return "", fmt.Errorf("the first line of --password-file %s is empty", o.passwordFile)
	}
	return line, nil
}

func (o *securityOptions) wireOptions() (pgwire.Options, error) {
	switch {
	case o.certificateFile == "" && o.keyFile == "" && !o.requireTLS:
		return pgwire.Options{}, nil
	case o.certificateFile == "" || o.keyFile == "":
		return pgwire.Options{}, errors.New("TLS needs both --tls-cert and --tls-key")
	}
	certificate, err := tls.LoadX509KeyPair(o.certificateFile, o.keyFile)
	if err != nil {
		return pgwire.Options{}, fmt.Errorf("could not load --tls-cert and --tls-key: %w", err)
	}
	return pgwire.Options{Certificate: &certificate, RequireTLS: o.requireTLS}, nil
}
