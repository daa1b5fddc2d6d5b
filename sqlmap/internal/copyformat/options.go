package copyformat

import (
	"cmp"
	"strings"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/columnar"
)

// Option is one of COPY's options.
type Option struct {
	Name     string   // in lower case, as the grammar gives it
	Value    *string  // nil if the option is bare, or has List or All
	List     []string // the argument (a, b, …)
	All      bool     // the argument *
	Location int32
}

// argument returns the option's argument as text, whatever its form.
func (o Option) argument() (text string, given bool) {
	switch {
	case o.Value != nil:
		return *o.Value, true
	case o.All:
		return "*", true
	}
	return strings.Join(o.List, "."), len(o.List) > 0
}

func (o Option) boolean() (value, ok bool) {
	text, given := o.argument()
	switch strings.ToLower(text) {
	case "true", "on", "1":
		return true, true
	case "false", "off", "0":
		return false, true
	}
	return !given, !given
}

// settings holds the options as they were given, before defaults apply.
type settings struct {
	isFrom                              bool
	layout                              layout
	columnar                            columnar.Format
	header                              headerMode
	charset                             *charset
	delimiter, null, quote, escape      *string
	forceQuote, forceNotNull, forceNull Option
}

func (s *settings) set(o Option) error {
	switch o.Name {
	case "format", "encoding", "delimiter", "null", "quote", "escape":
		return s.setText(o)
	case "header":
		return s.setHeader(o)
	case "freeze":
		if _, ok := o.boolean(); !ok {
			return sqlerr.New(sqlerr.SyntaxError, "freeze requires a Boolean value")
		}
		return nil
	case "force_quote":
		s.forceQuote = o
	case "force_not_null":
		s.forceNotNull = o
	case "force_null":
		s.forceNull = o
	default:
		return sqlerr.New(sqlerr.SyntaxError, `option "%s" not recognized`, o.Name).At(o.Location)
	}
	if len(o.List) > 0 || o.All && o.Name == "force_quote" {
		return nil
	}
	return errInvalid(`argument to option "%s" must be a list of column names`, o.Name).At(o.Location)
}

var layouts = map[string]layout{"text": textLayout, "csv": csvLayout, "binary": binaryLayout}

func (s *settings) setText(o Option) (err error) {
	text, given := o.argument()
	if !given {
		return sqlerr.New(sqlerr.SyntaxError, "%s requires a parameter", o.Name)
	}
	switch o.Name {
	case "format":
		var known bool
		if format := columnar.Format(text); format == columnar.Parquet || format == columnar.Arrow {
			s.layout, s.columnar = binaryLayout, format
		} else if s.layout, known = layouts[text]; !known {
			err = errInvalid(`COPY format "%s" not recognized`, text)
		}
	case "encoding":
		s.charset, err = findCharset(text)
	case "delimiter":
		s.delimiter = &text
	case "null":
		s.null = &text
	case "quote":
		s.quote = &text
	case "escape":
		s.escape = &text
	}
	return sqlerr.Locate(err, o.Location)
}

func (s *settings) setHeader(o Option) error {
	text, _ := o.argument()
	switch wanted, ok := o.boolean(); {
	case wanted:
		s.header = anyHeader
	case ok:
		s.header = noHeader
	case !strings.EqualFold(text, "match"):
		return sqlerr.New(sqlerr.SyntaxError, `header requires a Boolean value or "match"`)
	case !s.isFrom:
		return sqlerr.New(sqlerr.FeatureNotSupported, `cannot use "%s" with HEADER in COPY TO`, text)
	default:
		s.header = matchingHeader
	}
	return nil
}

// resolve applies the defaults and refuses options that do not go together.
func (s *settings) resolve() (*Format, error) {
	csv, binary := s.layout == csvLayout, s.layout == binaryLayout
	delimiter, null := valueOr(s.delimiter, "\t"), valueOr(s.null, `\N`)
	if csv {
		delimiter, null = valueOr(s.delimiter, ","), valueOr(s.null, "")
	}
	quote := valueOr(s.quote, `"`)
	escape := valueOr(s.escape, quote)
	forceQuote, forceNotNull, forceNull := s.forceQuote.Name != "", s.forceNotNull.Name != "", s.forceNull.Name != ""
	inMode := " in " + strings.ToUpper(cmp.Or(string(s.columnar), "binary")) + " mode"

	const syntax, invalid, unsupported = sqlerr.SyntaxError, sqlerr.InvalidParameterValue, sqlerr.FeatureNotSupported
	// The order decides which of several faults is reported.
	for _, rule := range []struct {
		broken  bool
		code    sqlerr.Code
		message string
	}{
		{binary && s.delimiter != nil, syntax, "cannot specify DELIMITER" + inMode},
		{binary && s.null != nil, syntax, "cannot specify NULL" + inMode},
		{len(delimiter) != 1, unsupported, "COPY delimiter must be a single one-byte character"},
		{strings.ContainsAny(delimiter, "\r\n"), invalid, "COPY delimiter cannot be newline or carriage return"},
		{strings.ContainsAny(null, "\r\n"), invalid, "COPY null representation cannot use newline or carriage return"},
		{!csv && strings.ContainsAny(delimiter, `\.abcdefghijklmnopqrstuvwxyz0123456789`), invalid, `COPY delimiter cannot be "` + delimiter + `"`},
		{binary && s.header != noHeader, unsupported, "cannot specify HEADER" + inMode},
		{!csv && s.quote != nil, unsupported, "COPY quote available only in CSV mode"},
		{len(quote) != 1, unsupported, "COPY quote must be a single one-byte character"},
		{csv && delimiter == quote, invalid, "COPY delimiter and quote must be different"},
		{!csv && s.escape != nil, unsupported, "COPY escape available only in CSV mode"},
		{len(escape) != 1, unsupported, "COPY escape must be a single one-byte character"},
		{forceQuote && !csv, unsupported, "COPY force quote available only in CSV mode"},
		{forceQuote && s.isFrom, unsupported, "COPY force quote only available using COPY TO"},
		{forceNotNull && !csv, unsupported, "COPY force not null available only in CSV mode"},
		{forceNotNull && !s.isFrom, unsupported, "COPY force not null only available using COPY FROM"},
		{forceNull && !csv, unsupported, "COPY force null available only in CSV mode"},
		{forceNull && !s.isFrom, unsupported, "COPY force null only available using COPY FROM"},
		{strings.Contains(null, delimiter), unsupported, "COPY delimiter must not appear in the NULL specification"},
		{csv && strings.Contains(null, quote), unsupported, "CSV quote character must not appear in the NULL specification"},
	} {
		if rule.broken {
			return nil, sqlerr.New(rule.code, "%s", rule.message)
		}
	}
	f := &Format{layout: s.layout, columnar: s.columnar, header: s.header, delimiter: delimiter[0], quote: quote[0], escape: escape[0], null: null}
	if !binary {
		f.charset = s.charset
	}
	return f, nil
}

func valueOr(given *string, fallback string) string {
	if given == nil {
		return fallback
	}
	return *given
}

func errInvalid(format string, args ...any) *sqlerr.Error {
	return sqlerr.New(sqlerr.InvalidParameterValue, format, args...)
}
