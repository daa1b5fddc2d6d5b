package main

import (
	"crypto/tls"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/source"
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
	text, err := readLines(o.passwordFile)
	if err != nil {
		return "", fmt.Errorf("could not read --password-file: %w", err)
	}
	switch line, _, _ := strings.Cut(text, "\n"); {
	case line == "":
		return "", fmt.Errorf("the first line of --password-file %s is empty", o.passwordFile)
	case line != strings.TrimSpace(line):
		return "", fmt.Errorf("the first line of --password-file %s begins or ends with a space; remove it, or if it belongs to the password set %s", o.passwordFile, passwordVariable)
	default:
		return line, nil
	}
}

// readLines reads a file of text, with any line ends as \n.
func readLines(path string) (string, error) {
	text, err := source.ReadText(os.ReadFile, path)
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), err
}

func (o *securityOptions) wireOptions() (pgwire.Options, error) {
	switch {
	case o.certificateFile == "" && o.keyFile == "" && !o.requireTLS:
		return pgwire.Options{}, nil
	case o.certificateFile == "" || o.keyFile == "":
		return pgwire.Options{}, errors.New("TLS needs both --tls-cert and --tls-key")
	}
	certificate, err := o.certificate()
	if err != nil {
		return pgwire.Options{}, fmt.Errorf("could not load --tls-cert and --tls-key: %w", err)
	}
	return pgwire.Options{Certificate: &certificate, RequireTLS: o.requireTLS}, nil
}

func (o *securityOptions) certificate() (tls.Certificate, error) {
	chain, err := readLines(o.certificateFile)
	if err != nil {
		return tls.Certificate{}, err
	}
	key, err := readLines(o.keyFile)
	if err != nil {
		return tls.Certificate{}, err
	}
	return tls.X509KeyPair([]byte(chain), []byte(key))
}
