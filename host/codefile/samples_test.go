package codefile

import (
	"slices"
	"testing"

	"github.com/scldpc/scldpc/host/code"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func sameCode(t *testing.T, got, want *code.Code) {
	t.Helper()
	if got.N() != want.N() || got.M() != want.M() || !slices.Equal(got.Punctured(), want.Punctured()) {
		t.Fatalf("got %d×%d with %v punctured, want %d×%d with %v", got.M(), got.N(), got.Punctured(), want.M(), want.N(), want.Punctured())
	}
	for i := range want.M() {
		if !slices.Equal(got.Row(i), want.Row(i)) {
			t.Fatalf("row %d is %v, want %v", i, got.Row(i), want.Row(i))
		}
	}
}

var (
	flat = must(code.NewSparse(7, [][]int{{0, 1, 2, 4}, {1, 3, 5}, {0, 3, 6}}))
	// Written out from the definition: shifts 1 - 2 0 / 0 2 - 0&1 with z = 3.
	quasiCyclic = must(code.NewSparse(12, [][]int{{1, 8, 9}, {2, 6, 10}, {0, 7, 11}, {0, 5, 9, 10}, {1, 3, 10, 11}, {2, 4, 9, 11}}))
	chain       = must(code.NewCoupled(code.Coupling{
		Partition: [][]int{{0, 2, 1, 0}, {1, 0, -1, 2}}, Lifting: [][]int{{0, 0, 0, 3}, {0, 1, 0, 5}}, Z: 13, Replicas: 4,
	}))
	chainOptions = Options{Z: 13, Replicas: 4}
)

const (
	alistHead    = "7 3\n2 4\n2 2 1 2 1 1 1\n4 3 3\n"
	alistColumns = "1 3\n1 2\n1\n2 3\n1\n2\n3\n"
	alistRows    = "1 2 3 5\n2 4 6\n1 4 7\n"
	denseRows    = "1 1 1 0 1 0 0\n0 1 0 1 0 1 0\n1 0 0 1 0 0 1\n"
	shifts       = "1 -1 2 0\n0 2 -1 0&1\n"
	partition    = "0 2 1 0\n1 0 -1 2\n"
	lifting      = "0 0 0 3\n0 1 0 5\n"
	mtxBanner    = "%%MatrixMarket matrix coordinate pattern general\n"
	mtxEntries   = "1 1\n1 2\n1 3\n1 5\n2 2\n2 4\n2 6\n3 1\n3 4\n3 7\n"
	chainJSON    = `{"z": 13, "replicas": 4,
"partition": [[0, 2, 1, 0], [1, 0, -1, 2]],
"lifting": [[0, 0, 0, 3], [0, 1, 0, 5.0]]}`
)

type sample struct {
	name, text string
	options    Options
	want       *code.Code
}

// plainSamples hold only numbers parted by spaces, so any separator may stand in.
var plainSamples = []sample{
	{"alist", alistHead + alistColumns + alistRows, Options{}, flat},
	{"alist, padded", alistHead + "1 3\n1 2\n1 0\n2 3\n1 0\n2 0\n3 0\n1 2 3 5\n2 4 6 0\n1 4 7 0\n", Options{}, flat},
	{"alist, rows first", "3 7\n4 2\n4 3 3\n2 2 1 2 1 1 1\n" + alistRows + alistColumns, Options{}, flat},
	{"alist, no rows", alistHead + alistColumns, Options{}, flat},
	{"alist, no rows or degrees", "7 3\n2 4\n" + alistColumns, Options{}, flat},
	{"alist, wrapped", "7 3\n2 4\n2 2 1 2\n1 1 1\n4 3 3\n" + alistColumns + "1 2 3\n5\n2 4 6\n1 4 7\n", Options{}, flat},
	{"alist, from 0", alistHead + "0 2\n0 1\n0\n1 2\n0\n1\n2\n0 1 2 4\n1 3 5\n0 3 6\n", Options{}, flat},
	{"rows", alistRows, Options{}, flat},
	{"rows, from 0", "0 1 2 4\n1 3 5\n0 3 6\n", Options{}, flat},
	{"rows, padded", "1 2 3 5\n2 4 6 0\n1 4 7 0\n", Options{}, flat},
	{"dense", denseRows, Options{}, flat},
	{"dense, with its size", "3 7\n" + denseRows, Options{}, flat},
	{"dense, packed", "1110100\n0101010\n1001001\n", Options{}, flat},
	{"mtx", mtxBanner + "3 7 10\n" + mtxEntries, Options{}, flat},
	{"qc", "4 2 3\n\n" + shifts, Options{}, quasiCyclic},
	{"qc, rows first", "2 4 3\n" + shifts, Options{}, quasiCyclic},
	{"qc, large shifts and prose", "4 2 3\n4 -1 5 3\n9 2 -1 3&7\n\ndmin = 4\n", Options{}, quasiCyclic},
	{"qc, punctured", "4 2 3\n" + shifts + "\n1 0 1 1\n", Options{}, must(quasiCyclic.WithPunctured([]int{3, 4, 5}))},
	{"qc, no header", shifts, Options{Z: 3}, quasiCyclic},
	{"qc, dashes", "1 - 2 0\n0 2 −1 0&1\n", Options{Z: 3}, quasiCyclic},
	{"coupled", partition + "\n" + lifting, chainOptions, chain},
	{"coupled, labelled", "Lifting\n" + lifting + "Partition\n" + partition, chainOptions, chain},
}

var otherSamples = []sample{
	{"json", chainJSON, Options{}, chain},
	{"json, listed", `{"columns": 7, "rows": [[0,1,2,4],[1,3,5],[0,3,6]]}`, Options{}, flat},
	{"alist, comments", "# n m\n7 3 # sizes\n2 4\n% degrees\n2 2 1 2 1 1 1\n4 3 3\n\n" + alistColumns + "# rows\n" + alistRows, Options{}, flat},
	{"alist, numeric title", "Example 7 3\n" + alistHead + alistColumns + alistRows, Options{}, flat},
	{"rows, cited", "[1] Tanner\n" + alistRows, Options{}, flat},
	{"dense, savetxt", "1.0e+00 1.0e+00 1. 0.0e+00 1 0 0\n0 1 0 1 0 1 0\n1 0 0 1 0 0 1\n", Options{}, flat},
	{"dense, decimal commas", "1,0;1,0;1,0;0,0;1,0;0,0;0,0\n0;1;0;1;0;1;0\n1;0;0;1;0;0;1\n", Options{}, flat},
	{"dense, pandas", ",0,1,2,3,4,5,6\n0,1,1,1,0,1,0,0\n1,0,1,0,1,0,1,0\n2,1,0,0,1,0,0,1\n", Options{}, flat},
	{"dense, numbered columns", "0 1 2 3 4 5 6\n" + denseRows, Options{}, flat},
	{"dense, named columns", "bit 1,bit 2,bit 3,bit 4,bit 5,bit 6,bit 7\n" + denseRows, Options{}, flat},
	{"dense, full width", "１ １ １ ０ １ ０ ０\n0 1 0 1 0 1 0\n1 0 0 1 0 0 1\n", Options{}, flat},
	{"dense, MATLAB", "H = [1 1 1 0 1 0 0; 0 1 0 1 0 1 0\n1 0 0 1 0 0 1];\n", Options{}, flat},
	{"dense, NumPy", "array([[1, 1, 1, 0,\n 1, 0, 0],\n [0, 1, 0, 1, 0, 1, 0],\n [1, 0, 0, 1, 0, 0, 1]], dtype=uint8)\n", Options{}, flat},
	{"mtx, array", "%%MatrixMarket matrix array real general\n2 3\n1.0\n0\n1\n1\n0\n1\n", Options{}, must(code.NewSparse(3, [][]int{{0, 1}, {1, 2}}))},
	{"mtx, symmetric", "%%MatrixMarket matrix coordinate integer symmetric\n2 2 3\n1 1 1\n2 1 1\n2 2 0\n", Options{}, must(code.NewSparse(2, [][]int{{0, 1}, {0}}))},
	{"qc, z in the title", "Base matrix, Z = 3\n" + shifts, Options{}, quasiCyclic},
	{"coupled, all stated", "z = 13, L = 4\nP =\n" + partition + "L =\n" + lifting, Options{}, chain},
	{"coupled, side by side", "0,2,1,0,,0,0,0,3\n1,0,-1,2,,0,1,0,5\n", chainOptions, chain},
	{"coupled, Python", "L = [[0,0,0,3],[0,1,0,5]]\nP = [[0,2,1,0],[1,0,-1,2]]\n", chainOptions, chain},
	{"coupled, LaTeX", `\begin{tabular}{|c|c|c|c|}
\hline
0&2&1&0\\
\hline
1&0&$-1$&2\\ \hline
\end{tabular}
$\begin{bmatrix}0 & 0 & 0 & 3 \\ 0 & 1 & 0 & 5\end{bmatrix}$`, chainOptions, chain},
}
