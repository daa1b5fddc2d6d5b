# run, test and dist need only Go and a C compiler. lint needs golangci-lint v2, and bench PostgreSQL and npm.

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
RELEASE = edgewire-$(VERSION)-$(shell go env GOOS)-$(shell go env GOARCH)
GOLANGCI_LINT ?= $(shell command -v golangci-lint || echo "$$(go env GOPATH)/bin/golangci-lint")

# Since macOS 15.4 the SDK declares strchrnul, which clashes with the SQL parser's own copy unless that is turned off.
ifeq ($(shell uname -s),Darwin)
ifeq ($(shell echo 'void *p = strchrnul;' | $(CC) -include string.h -fsyntax-only -xc - 2>/dev/null && echo declared),declared)
export CGO_CFLAGS := $(shell go env CGO_CFLAGS) -DHAVE_STRCHRNUL
endif
endif

.PHONY: build run test test-clients lint bench dist clean

# The first build compiles PostgreSQL's grammar, which takes a few minutes.
build:
	go build -ldflags '-X main.version=$(VERSION)' -o bin/edgewire ./cmd/edgewire

run: build
	bin/edgewire serve --demo --data data

# Flags for go test: make test TEST=-race
test:
	go test $(TEST) ./...
	go test -C test/bench $(TEST) ./...

# The part of test that runs real clients, showing those that are skipped for not being installed.
test-clients:
	go test -v $(TEST) ./test/clients

lint:
	$(GOLANGCI_LINT) run --allow-parallel-runners ./...
	cd test/bench && $(GOLANGCI_LINT) run --allow-parallel-runners ./...

# Flags for the benchmark: make bench BENCH='-people 100000'
bench: build
	go run -C test/bench . $(BENCH)

dist: build
	rm -rf dist/$(RELEASE)
	mkdir -p dist/$(RELEASE)
	cp -R bin/edgewire $(wildcard README.md docs) dist/$(RELEASE)
	tar -C dist -czf dist/$(RELEASE).tar.gz $(RELEASE)
	rm -r dist/$(RELEASE)

clean:
	rm -rf bin dist test/bench/graphs
