package pattern

import (
	"context"
	"errors"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

func never() error { return nil }

func isText(s string) bool {
	return utf8.ValidString(s) && !strings.Contains(s, "\x00") && len(s) < 100
}

func FuzzLike(f *testing.F) {
	f.Add("%a_é%b", "xaaébb")
	f.Add(`_\%%_`, "é%é")
	f.Fuzz(func(t *testing.T, pattern, text string) {
		if !isText(pattern) || !isText(text) || strings.HasSuffix(pattern, `\`) {
			return
		}
		source := regexp.MustCompile(`(?s)\\?.`).ReplaceAllStringFunc(pattern, func(part string) string {
			if part == "%" || part == "_" {
				return similarSymbols[rune(part[0])]
			}
			return regexp.QuoteMeta(strings.TrimPrefix(part, `\`))
		})
		want := regexp.MustCompile(`(?s)^` + source + `$`).MatchString(text)
		if got, err := CompileLike(pattern, false, never).Match(text); got != want || err != nil {
			t.Fatalf("got %t, %v", got, err)
		}
	})
}

// FuzzRegexp checks that the machine and package regexp agree, and that captures lie within their match.
func FuzzRegexp(f *testing.F) {
	f.Add(`(?i)^(a|ab)+?[^[:digit:]x-z]{1,2}(\w*)$`, "Abcé")
	f.Add(`(?<=a)(b*)*\M(?!c)`, "abb ab")
	f.Add(`%#"[]a]_#"%`, "]b")
	f.Fuzz(func(t *testing.T, source, text string) {
		if !isText(source) || !isText(text) {
			return
		}
		similar, _ := AppendSimilar(nil, source, "#")
		for _, source := range []string{source, string(similar)} {
			re, err := CompileRegexp(source, Options{}, never)
			if err != nil {
				continue
			}
			if got, want := re.find(text, 0), re.root.machine.search(text, 0, re.root.prefers == shorter); got != want {
				t.Fatalf("%s: package regexp finds %v, and the machine %v", source, got, want)
			}
			for match := range re.Matches(text, 0) {
				for _, span := range re.Captures(text, match) {
					if span != NoSpan && (span.Start < match.Start || span.End > match.End) {
						t.Fatalf("%s: %v lies outside %v", source, span, match)
					}
				}
			}
		}
	})
}

func TestRefusals(t *testing.T) {
	for source, code := range map[string]sqlerr.Code{
		`(a)\1`:                      sqlerr.FeatureNotSupported,
		`(?b)a`:                      sqlerr.FeatureNotSupported,
		`[[.space.]]`:                sqlerr.FeatureNotSupported,
		`((a{255}){255}){255}`:       sqlerr.InvalidRegularExpression,
		strings.Repeat("(", 1<<18):   sqlerr.InvalidRegularExpression,
		strings.Repeat("(a)", 1<<15): sqlerr.InvalidRegularExpression,
	} {
		if _, err := CompileRegexp(source, Options{}, never); !sqlerr.Is(err, code) {
			t.Errorf("%.30s: got %v, want %s", source, err, code)
		}
	}
}

func TestLongMatchesAreInterrupted(t *testing.T) {
	cancelled, text := func() error { return context.Canceled }, strings.Repeat("a", 1<<20)
	if _, err := CompileLike("%"+strings.Repeat("a_", 1<<17)+"b%", false, cancelled).Match(text); !errors.Is(err, context.Canceled) {
		t.Errorf("LIKE: got %v", err)
	}
	re, err := CompileRegexp("(?=a*b)", Options{}, cancelled)
	if err == nil {
		_, err = re.Match(text)
	}
	if !errors.Is(err, context.Canceled) {
		t.Errorf("lookahead: got %v", err)
	}
}
