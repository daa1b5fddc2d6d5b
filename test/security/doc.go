// Package security tests logging in, TLS, and what each kind of role may do, as clients on loopback meet them.
package security
