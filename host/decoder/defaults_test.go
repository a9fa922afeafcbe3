package decoder_test

import (
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/internal/testkit/rewrite"
)

func TestDefaultsSuitTheChannelAndTheCodes(t *testing.T) {
	for _, c := range []struct {
		given decoder.Settings
		kind  channel.Kind
		codes []string
		want  string
	}{
		{kind: channel.AWGN, codes: []string{"mr-gd-4-20"}, want: "int8 layered min-sum, scale 0.75, 50 iterations"},
		{kind: channel.MR, codes: []string{"mr-gd-4-20"}, want: "float32 layered sum-product, 20 iterations"},
		{kind: channel.Flash, codes: []string{"mr-gd-4-20", "nlm-gd-4-24"}, want: "float32 layered fft-qspa, 50 iterations"},
		{kind: channel.MR, codes: []string{"nlm-gd-4-24"}, want: "float32 layered fft-qspa, 20 iterations"},
		{given: decoder.Settings{Rule: decoder.MinSum, Iterations: 7}, kind: channel.MR, want: "int8 layered min-sum, scale 0.75, 7 iterations"},
	} {
		var codes []*code.Code
		for _, name := range c.codes {
			h, err := codefile.Builtin(name)
			if err != nil {
				t.Fatal(err)
			}
			codes = append(codes, h)
		}
		got, err := c.given.For(c.kind, codes...)
		if err != nil {
			t.Fatal(err)
		}
		if got.String() != c.want {
			t.Errorf("%s, %v: got %s, want %s", c.kind, c.codes, got, c.want)
		}
	}
}

func TestAnUnknownChannelHasNoDefaults(t *testing.T) {
	if _, err := (decoder.Settings{}).For("rician"); err == nil {
		t.Error("no error")
	}
}

func TestTheDefaultRuleSuitsTheMatrix(t *testing.T) {
	const minSum, sumProduct = "int8 layered min-sum, scale 0.75, 50 iterations", "int8 layered sum-product, 50 iterations"
	expect := func(given decoder.Settings, c *code.Code, want string) {
		t.Helper()
		got, err := given.For(channel.AWGN, c)
		if err != nil || got.String() != want {
			t.Errorf("%s: got %s and %v, want %s", c.Name(), got, err, want)
		}
	}
	for _, name := range []string{"gd-4-29", "unf-4-29", "bsc-unf-4-24", "mr-tc-4-20", "wide-4-20", "anneal-4-29"} {
		c, err := codefile.Builtin(name)
		if err != nil {
			t.Fatal(err)
		}
		expect(decoder.Settings{}, c, minSum)
		expect(decoder.Settings{}, rewrite.Columns(t, c, 1), minSum)
	}
	irregular := conformance.Irregular(8)
	expect(decoder.Settings{}, irregular, sumProduct)
	expect(decoder.Settings{}, conformance.Unstructured(100), sumProduct)
	expect(decoder.Settings{Scale: 0.75}, irregular, minSum)
	expect(decoder.Settings{Clip: 15}, irregular, "int8 layered sum-product, clip 15, 50 iterations")
	expect(decoder.Settings{Precision: decoder.Float32, Clip: 500}, irregular, "float32 layered min-sum, scale 0.75, clip 500, 50 iterations")
	expect(decoder.Settings{Rule: decoder.MinSum}, irregular, minSum)
	expect(decoder.Settings{Offset: 0.5}, irregular, "int8 layered min-sum, scale 1, offset 0.5, 50 iterations")
	expect(decoder.Settings{Precision: decoder.Int16, Iterations: 9}, irregular, "int16 layered sum-product, 9 iterations")
	expect(decoder.Settings{Rule: decoder.SumProduct}, irregular, "float32 layered sum-product, 50 iterations")
}
