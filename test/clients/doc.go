// Package clients runs PostgreSQL's own client programs against Edgewire.
//
// A test skips if its program is not on the PATH. Those that also check a real
// PostgreSQL use the server that EDGEWIRE_POSTGRES names, and skip that part without it.
package clients
