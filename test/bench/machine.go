package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

// machineSuite says what the figures were taken on. It leaves out what it cannot find.
func (b *bench) machineSuite(ctx context.Context) (string, error) {
	processor, _ := procField("/proc/cpuinfo", "model name")
	hardware := fmt.Sprintf("%d cores of %s", runtime.NumCPU(), cmp.Or(processor, runtime.GOARCH))
	if total, err := procBytes("/proc/meminfo", "MemTotal"); err == nil {
		hardware += fmt.Sprintf(", %s GB of memory", rounded(float64(total)/1e9))
	}
	versions := []string{runtime.Version()}
	for _, e := range b.available {
		if e.name != edgewireName {
			versions = append(versions, strings.TrimSpace(e.name+" "+peerVersion(ctx, e.name)))
		}
	}
	return fmt.Sprintf("%s, %s. %s.\n", hardware, runtime.GOOS, commas(versions)), nil
}

func peerVersion(ctx context.Context, name string) string {
	switch name {
	case postgresName:
		programs, _ := findPostgres()
		output, _ := exec.CommandContext(ctx, filepath.Join(programs, "postgres"), "--version").Output()
		if words := strings.Fields(string(output)); len(words) > 2 {
			return words[2]
		}
	case igraphName:
		output, _ := exec.CommandContext(ctx, debianPython, "-c", "import igraph; print(igraph.__version__)").Output()
		return string(output)
	case kuzuName, duckDBName:
		var manifest struct{ Dependencies map[string]string }
		content, _ := os.ReadFile(filepath.Join(nodeFolder, "package.json"))
		if json.Unmarshal(content, &manifest) == nil {
			return manifest.Dependencies[map[string]string{kuzuName: "kuzu", duckDBName: "@duckdb/node-api"}[name]]
		}
	}
	return ""
}
