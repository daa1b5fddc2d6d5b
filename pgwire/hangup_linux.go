package pgwire

import "golang.org/x/sys/unix"

// peerClosed is the event of poll for a socket whose peer will send no more.
const peerClosed = unix.POLLRDHUP
