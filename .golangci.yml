version: "2"

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocheckcompilerdirectives
    - godox
    - misspell
    - nolintlint
    - reassign
    - unconvert
    - usestdlibvars
    - wastedassign
  settings:
    errorlint:
      comparison: false # io.EOF is returned bare, and compared so on hot paths
    nolintlint:
      require-explanation: true
      require-specific: true
    depguard:
      # Imports point one way: cmd → pgwire → sqlmap → engine → csr, and
      # cmd → snapshot → engine. Tests may reach up, to drive a layer through SQL.
      rules:
        csr:
          files: ["${config-path}/csr/**", "!$test"]
          deny:
            - { pkg: github.com/edgewire-db/edgewire/engine, desc: csr knows no SQL }
            - { pkg: github.com/edgewire-db/edgewire/sqlmap, desc: csr knows no SQL }
            - { pkg: github.com/edgewire-db/edgewire/pgwire, desc: csr knows no protocol }
            - { pkg: github.com/edgewire-db/edgewire/snapshot, desc: csr knows no disk }
        engine:
          files: ["${config-path}/engine/**", "!$test"]
          deny:
            - { pkg: github.com/edgewire-db/edgewire/sqlmap, desc: engine knows no SQL text }
            - { pkg: github.com/edgewire-db/edgewire/pgwire, desc: engine knows no protocol }
            - { pkg: github.com/edgewire-db/edgewire/snapshot, desc: engine reaches the log through an interface }
        sqlmap:
          files: ["${config-path}/sqlmap/**", "!$test"]
          deny:
            - { pkg: github.com/edgewire-db/edgewire/pgwire, desc: sqlmap knows no protocol }
            - { pkg: github.com/edgewire-db/edgewire/snapshot, desc: only cmd wires snapshot in }
        pgwire:
          files: ["${config-path}/pgwire/**", "!$test"]
          deny:
            - { pkg: github.com/edgewire-db/edgewire/snapshot, desc: only cmd wires snapshot in }
        snapshot:
          files: ["${config-path}/snapshot/**", "!$test"]
          deny:
            - { pkg: github.com/edgewire-db/edgewire/sqlmap, desc: snapshot knows no SQL text }
            - { pkg: github.com/edgewire-db/edgewire/pgwire, desc: snapshot knows no protocol }
        wire-messages:
          files: ["$all", "!${config-path}/pgwire/**"]
          deny:
            - { pkg: github.com/jackc/pgproto3, desc: wire messages stay in pgwire }
        grammar:
          files: ["$all", "!${config-path}/sqlmap/internal/parse/**"]
          deny:
            - { pkg: github.com/pganalyze/pg_query_go, desc: the grammar stays in sqlmap/internal/parse }
  exclusions:
    presets:
      - std-error-handling # Close, Flush, Remove and printing

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
