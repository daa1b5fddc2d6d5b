package cluster

import (
	"net"
	"testing"
	"time"
)

// newProxy returns an address that leads to where target says. While isCut
// it delivers nothing and tells nobody, and afterwards delivers late.
func newProxy(t testing.TB, target func() string, isCut func() bool) string {
	listener := listen(t)
	t.Cleanup(func() { listener.Close() })
	relay := func(to, from net.Conn) {
		defer to.Close()
		for buffer := make([]byte, 32<<10); ; {
			n, err := from.Read(buffer)
			for isCut() && t.Context().Err() == nil {
				time.Sleep(20 * time.Millisecond)
			}
			if _, failed := to.Write(buffer[:n]); failed != nil || err != nil {
				return
			}
		}
	}
	go func() {
		for {
			caller, err := listener.Accept()
			if err != nil {
				return
			}
			if callee, err := net.Dial("tcp", target()); err != nil {
				caller.Close()
			} else {
				go relay(caller, callee)
				go relay(callee, caller)
			}
		}
	}()
	return listener.Addr().String()
}

func listen(t testing.TB) net.Listener {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	return listener
}
