package decimal

import (
	"bytes"
	"flag"
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

// The same cases each time, unless -rapid.seed=0 asks for new ones.
func init() { _ = flag.Set("rapid.seed", "1") }

func mustParse(t interface{ Fatal(...any) }, text string) Decimal {
	d, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// checkForms verifies that each form of a stored value reads back as that value.
func checkForms(t *testing.T, d Decimal) {
	if err := d.Check(); err != nil {
		t.Fatalf("accepted a value that cannot be stored: %v", err)
	}
	packed := d.Pack(nil)
	decoded, err := Decode(string(d.Encode(nil)))
	if err != nil {
		t.Fatal(err)
	}
	for form, read := range map[string]Decimal{"text": mustParse(t, d.String()), "binary": decoded, "packed": Unpack(string(packed))} {
		if !bytes.Equal(read.Pack(nil), packed) {
			t.Errorf("%.80s reads back from its %s form as %.80s", d, form, read)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"0", "-0.00", " +12.340e-7 ", "18446744073709551616.5", "9e131071", "1e-16383", "1e131072", "NaN", "-inf", "1e", "."} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if d, err := Parse(text); err == nil {
			checkForms(t, d)
		}
	})
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"0.00", "-12345.678", "1e-9", "1e400", "NaN", "-inf"} {
		f.Add(mustParse(f, seed).Encode(nil))
	}
	f.Add([]byte("\x00\x01\x80\x00\x40\x00\x00\x02\x27\x0F")) // digits far beyond the scale
	f.Add([]byte("\xFF\xFF\x00\x00\x00\x00\x00\x00"))         // digits announced and not sent
	f.Fuzz(func(t *testing.T, data []byte) {
		if d, err := Decode(string(data)); err == nil {
			checkForms(t, d)
		}
	})
}

func TestAgreesWithRationals(t *testing.T) {
	// The lengths straddle the 64 and 128 bits at which a coefficient changes its form.
	numbers := rapid.StringMatching(`-?[0-9]{1,42}(\.[0-9]{1,22}0{0,3})?`)
	exact := func(d Decimal) *big.Rat {
		r, _ := new(big.Rat).SetString(d.String())
		return r
	}
	rapid.Check(t, func(t *rapid.T) {
		a, b := mustParse(t, numbers.Draw(t, "a")), mustParse(t, numbers.Draw(t, "b"))
		x, y := exact(a), exact(b)
		if exact(a.Add(b)).Cmp(new(big.Rat).Add(x, y)) != 0 || exact(a.Mul(b)).Cmp(new(big.Rat).Mul(x, y)) != 0 {
			t.Errorf("got the sum %s and the product %s", a.Add(b), a.Mul(b))
		}
		if quotient, err := a.Div(b); err == nil {
			if want := mustParse(t, new(big.Rat).Quo(x, y).FloatString(quotient.Scale())); quotient.Cmp(want) != 0 {
				t.Errorf("got the quotient %s, want %s", quotient, want)
			}
		}
		if order := x.Cmp(y); a.Cmp(b) != order || bytes.Compare(a.SortKey(nil), b.SortKey(nil)) != order {
			t.Errorf("the order is not %d", order)
		}
		if exact(a).Cmp(x) != 0 || exact(b).Cmp(y) != 0 {
			t.Error("an operand changed")
		}
	})
}

func TestSmallNumbersDoNotAllocate(t *testing.T) {
	buffer := make([]byte, 0, 128)
	packed := string(New(-1234567, 2).Pack(nil))
	allocations := testing.AllocsPerRun(10, func() {
		rate, _ := Parse("0.075")
		d := Unpack(packed).Mul(rate).Add(one).Sub(ten).Round(2)
		d, _ = d.Div(FromInt(3))
		buffer = d.Encode(d.SortKey(d.Format(d.Pack(buffer[:0]))))
	})
	if allocations > 0 {
		t.Errorf("got %v allocations", allocations)
	}
}
