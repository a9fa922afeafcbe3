package gf

import (
	"slices"
	"testing"
)

// In the plane x, y, x + ty for t = 1…3, GF(4) has every ratio ruled out, and GF(8) has some to spare.
func TestAFullVectorNeedsALargeEnoughField(t *testing.T) {
	for q, exists := range map[int]bool{4: false, 8: true} {
		rows := [][]byte{{1, 1, 1, 0, 0}, {1, 2, 0, 1, 0}, {1, 3, 0, 0, 1}}
		space := Of(q).WholeSpace(5)
		for _, row := range rows {
			space = space.OrthogonalTo(row)
		}
		if space.Dimension() != 2 || space.ForcesAZero() {
			t.Fatalf("GF(%d): the space is %v", q, space.basis)
		}
		full := space.FullVector()
		if (full != nil) != exists || slices.Contains(full, 0) {
			t.Errorf("GF(%d): the full vector is %v", q, full)
		}
	}
}
