// Package clients runs PostgreSQL's own programs, drivers and ORMs against Edgewire.
//
// A test skips if its client is not installed. Those that also check a real
// PostgreSQL use the server that EDGEWIRE_POSTGRES names, and skip that part without it.
package clients
