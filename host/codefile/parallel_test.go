package codefile

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/scldpc/scldpc/host/code"
)

// puncturedChain has the components [1 1] three times, and does not send its second column.
func puncturedChain(replicas int, tailBiting bool) *code.Code {
	var edges []code.Edge
	for k, power := range []int{0, 0, 1, 3, 5, 2} {
		edges = append(edges, code.Edge{Column: k % 2, Component: k / 2, Power: power})
	}
	s := code.CouplingOf(1, 2, edges)
	s.Z, s.Replicas, s.TailBiting = 7, replicas, tailBiting
	return must(withSentBlocks(must(code.NewCoupled(s)), slices.Repeat([]int{1, 0}, replicas)))
}

func TestAChainWithParallelEdgesKeepsItsReplicas(t *testing.T) {
	for _, ring := range []bool{false, true} {
		c := puncturedChain(12, ring)
		var file bytes.Buffer
		if err := Write(&file, c, JSON); err != nil {
			t.Fatal(err)
		}
		// Only the ring could be read as another chain, so only its file needs the key.
		if strings.Contains(file.String(), "replicas") != ring {
			t.Errorf("tail-biting %t: the file is\n%s", ring, &file)
		}
		got := must(read(file.Bytes(), "x", Options{}))
		sameCode(t, got, c)
		if s, _ := got.Coupling(); s.Replicas != 12 {
			t.Errorf("tail-biting %t: read %d replicas", ring, s.Replicas)
		}
		sameCode(t, must(read(file.Bytes(), "x", Options{Replicas: 5})), puncturedChain(5, ring))
	}
}

func TestReplicasThatTheRowsLackAreRefused(t *testing.T) {
	_, err := read([]byte(`{"columns": 4, "replicas": 2, "rows": [[0, 1, 2], [1, 3]]}`), "x", Options{})
	if err == nil || !strings.Contains(err.Error(), "no chain of 2 replicas") {
		t.Errorf("got %v", err)
	}
}

func TestComponentsOfOneRow(t *testing.T) {
	const spaced = "1 1 1 1\n\n1 1 1 1\n\n1 1 1 1\n"
	for _, test := range []struct {
		text             string
		o                Options
		components, rows int
	}{
		{"1 1\n\n1 1\n\n1 1\n", Options{}, 3, 1},
		{"1 2\n\n2 1\n", Options{}, 2, 1},
		{"2 2\n\n1 1\n\n1 1\n", Options{}, 3, 1},
		{"B0\n1 2\nB1\n2 1\n", Options{}, 2, 1},
		{"1 2\n3 3\n", Options{}, 1, 1}, // below its sizes
		{spaced, Options{}, 1, 3},
		{spaced, Options{Replicas: 10}, 3, 1},
		{spaced, Options{Format: Components}, 3, 1},
		{spaced, Options{Format: Protograph, Replicas: 10}, 1, 3},
	} {
		path := filepath.Join(t.TempDir(), "base.txt")
		if err := os.WriteFile(path, []byte(test.text), 0o600); err != nil {
			t.Fatal(err)
		}
		p := must(LoadProtograph(path, test.o))
		if len(p.Components) != test.components || len(p.Components[0]) != test.rows {
			t.Errorf("%q with %+v gives %v", test.text, test.o, p.Components)
		}
	}
}
