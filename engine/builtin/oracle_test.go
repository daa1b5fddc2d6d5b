package builtin

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

var compareMessages = flag.Bool("messages", false, "compare error messages as well as SQLSTATEs")

var testEnv = &expr.Env{Context: context.Background(), Style: types.DefaultStyle()}

// The format codes of the protocol.
const (
	textFormat   = 0
	binaryFormat = 1
)

// outcome is the rows or the error of a call, written so that equal outcomes are equal strings.
type outcome string

func failure(code, message string) outcome {
	if *compareMessages {
		return outcome("ERROR " + code + " " + message)
	}
	return outcome("ERROR " + code)
}

func (o outcome) failed() bool { return strings.HasPrefix(string(o), "ERROR") }

func rowsOutcome(rows ...[][]byte) outcome {
	var text []byte
	for _, row := range rows {
		for _, field := range row {
			text = fmt.Append(text, sample{text: field}, " ")
		}
		text = append(text, ';')
	}
	return outcome(text)
}

// attempt returns the outcome of our side of a comparison, in which a panic is an internal error.
func attempt(compute func() (outcome, error)) outcome {
	var result outcome
	err := func() (err error) {
		defer sqlerr.Recover(&err)
		result, err = compute()
		return err
	}()
	if err != nil {
		return failure(string(sqlerr.From(err).Code), sqlerr.From(err).Message)
	}
	return result
}

func textForm(t *types.Type, v types.Value) []byte {
	if v.Null {
		return nil
	}
	return t.Format(testEnv.Style, []byte{}, v)
}

func valueOutcome(t *types.Type, v types.Value) outcome { return rowsOutcome([][]byte{textForm(t, v)}) }

// oracle is a connection to a real PostgreSQL.
type oracle struct {
	conn *pgconn.PgConn
}

func connectOracle(t *testing.T) *oracle {
	url := os.Getenv("EDGEWIRE_POSTGRES")
	if url == "" {
		t.Skip("EDGEWIRE_POSTGRES does not name a PostgreSQL to compare with")
	}
	conn, err := pgconn.Connect(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	const settings = "SET timezone = UTC; SET plan_cache_mode = force_generic_plan; SET statement_timeout = '10s'"
	if err := conn.Exec(t.Context(), settings).Close(); err != nil {
		t.Fatal(err)
	}
	return &oracle{conn}
}

// prepare makes sql the statement that run runs, and returns its columns.
func (o *oracle) prepare(t *testing.T, sql string, params []*types.Type) ([]pgconn.FieldDescription, error) {
	oids := make([]uint32, len(params))
	for i, param := range params {
		oids[i] = uint32(param.OID)
	}
	statement, err := o.conn.Prepare(t.Context(), "", sql, oids)
	if err != nil {
		return nil, err
	}
	return statement.Fields, nil
}

// expect is prepare for a statement that must give columns of these types.
func (o *oracle) expect(t *testing.T, sql string, params []*types.Type, results ...*types.Type) {
	columns, err := o.prepare(t, sql, params)
	if err != nil {
		t.Fatalf("%s: %v", sql, err)
	}
	if len(columns) != len(results) {
		t.Fatalf("%s: got %d columns, want %d", sql, len(results), len(columns))
	}
	for i, column := range columns {
		if column.DataTypeOID != uint32(results[i].OID) {
			t.Fatalf("%s: got type %s, want OID %d", sql, results[i], column.DataTypeOID)
		}
	}
}

// run runs the prepared statement for each list of parameters, without waiting between them.
func (o *oracle) run(t *testing.T, lists [][]sample, paramFormat, resultFormat int16) []outcome {
	pipeline := o.conn.StartPipeline(t.Context())
	for _, list := range lists {
		params := make([][]byte, len(list))
		for i, s := range list {
			params[i] = s.text
		}
		pipeline.SendQueryPrepared("", params, []int16{paramFormat}, []int16{resultFormat})
		pipeline.SendPipelineSync()
	}
	if err := pipeline.Flush(); err != nil {
		t.Fatal(err)
	}
	outcomes := make([]outcome, len(lists))
	for i := 0; i < len(lists); {
		next, err := pipeline.GetResults()
		switch next := next.(type) {
		case *pgconn.PipelineSync:
			i++
		case *pgconn.ResultReader:
			outcomes[i], err = readRows(next)
		}
		if err != nil {
			outcomes[i] = oracleFailure(t, err)
		}
	}
	if err := pipeline.Close(); err != nil {
		t.Fatal(err)
	}
	return outcomes
}

func readRows(reader *pgconn.ResultReader) (rows outcome, err error) {
	for reader.NextRow() {
		rows += rowsOutcome(reader.Values())
	}
	_, err = reader.Close()
	return rows, err
}

func oracleFailure(t *testing.T, err error) outcome {
	var refusal *pgconn.PgError
	if !errors.As(err, &refusal) {
		t.Fatal(err)
	}
	return failure(refusal.Code, refusal.Message)
}

// compare reports the first few lists of arguments whose outcomes differ.
func compare(t *testing.T, how string, lists [][]sample, want []outcome, ours func(i int) (outcome, error)) {
	t.Helper()
	const shown = 8
	differences := 0
	for i, list := range lists {
		if got := attempt(func() (outcome, error) { return ours(i) }); got != want[i] {
			if differences++; differences <= shown {
				t.Errorf("%s %.300s\n got %.300s\nwant %.300s", how, list, got, want[i])
			}
		}
	}
	if differences > 0 {
		t.Logf("%d of %d differ with -seed %d", differences, len(lists), *caseSeed)
	}
}
