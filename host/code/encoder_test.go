package code

import (
	"slices"
	"strings"
	"testing"
)

func TestEncoderGivesSystematicCodewords(t *testing.T) {
	r := seeded(2)
	// The last two pass the bound on the ordered gap, and have the standards' form.
	codes := append(testCodes(), regular(r, 24000, 3, 6), repeatAccumulate(r, 64800))
	for number, c := range codes {
		encoder := c.Encoder()
		information := make([]byte, c.K())
		for k := range information {
			information[k] = byte(r.IntN(2))
		}
		word := must(encoder.Encode(information))
		for k, position := range encoder.InformationBits() {
			if word[position] != information[k] {
				t.Fatalf("code %d: information bit %d was changed", number, k)
			}
		}
		for i, row := range allRows(c) {
			var sum byte
			for _, j := range row {
				sum ^= word[j]
			}
			if sum != 0 {
				t.Fatalf("code %d: check %d fails", number, i)
			}
		}
		if !slices.Equal(encoder.InformationBits(), c.InformationBits()) {
			t.Fatalf("code %d: the encoder and the code name different information bits", number)
		}
	}
}

func TestEncodeRefusesBadInput(t *testing.T) {
	encoder := must(NewSparse(3, [][]int{{0, 1, 2}})).Encoder()
	for want, information := range map[string][]byte{"k = 2": {1}, "bit 1 is 2": {0, 2}} {
		if _, err := encoder.Encode(information); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Encode(%v): got %v, want %q", information, err, want)
		}
	}
}
