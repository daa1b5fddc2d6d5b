// Package limits tests each limit of a real edgewire process, and what it tells its operator.
//
//	go test ./test/limits -v -run TestMemory    # with the peak resident size after each step
package limits
