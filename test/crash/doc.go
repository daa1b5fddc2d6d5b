// Package crash tests the edgewire command as real processes on real folders.
//
//	go test ./test/crash                           # a few rounds of kill -9
//	go test ./test/crash -run TestKill -rounds 200
package crash
