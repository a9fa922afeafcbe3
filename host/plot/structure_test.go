package plot

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/scldpc/scldpc/host/code"
)

func TestStructurePictures(t *testing.T) {
	s := code.Coupling{Partition: [][]int{{0, 2, -1}, {2, -1, 2}}, Lifting: [][]int{{0, 0, 0}, {0, 1, 2}}, Z: 3, Replicas: 2}
	c, err := code.NewCoupled(s)
	if err != nil {
		t.Fatal(err)
	}
	if got := componentShares(s); !slices.Equal(got, []float64{0.25, 0, 0.75}) {
		t.Errorf("shares %v", got)
	}
	picture := matrixImage(c)
	size := picture.Bounds().Size()
	for i := range c.BlockRows() {
		for j := range c.BlockColumns() {
			inked := picture.ColorIndexAt((2*j+1)*size.X/(2*c.BlockColumns()), (2*i+1)*size.Y/(2*c.BlockRows())) == 1
			if inked != (s.Partition[i%2][j%3] >= 0 && s.Partition[i%2][j%3] == i/2-j/3) {
				t.Errorf("block (%d, %d) inked: %v", i, j, inked)
			}
		}
	}
	for _, name := range []string{"a.png", "a.svg", "a.pdf"} {
		for _, draw := range []func(string, *code.Code) error{Distribution, Matrix} {
			path := filepath.Join(t.TempDir(), name)
			if err := draw(path, c); err != nil {
				t.Fatal(err)
			}
			if info, err := os.Stat(path); err != nil || info.Size() < 500 {
				t.Errorf("%s: %v, %v", name, info, err)
			}
		}
	}
}
