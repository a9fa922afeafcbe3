package plan

import (
	"cmp"
	"slices"

	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/internal/basics/tanner"
)

// A Graph is the Tanner graph in the order of decoding, as block rows of Z checks.
//
// Rows of one layer share no column, so they may be taken in any order, or all at
// once. Every row has at least two edges, in distinct columns: empty checks are
// gone, and so are checks of degree 1, whose bits are Pinned.
type Graph struct {
	Z       int
	Columns int     // block columns
	Layers  []int32 // layer l is rows Layers[l]…Layers[l+1]−1
	Rows    []int32 // row i is Edges[Rows[i]:Rows[i+1]]
	Edges   []Edge

	Punctured []Span // bits whose input is zero, whatever the channel gave
	Pinned    []Span // bits that are 0 in every codeword; they have no edges

	ColumnWeight int // the most edges in a column
	RowWeight    int // the most edges in a row

	// Field is q for a code over GF(q), and 0 for a binary one. Over GF(q), what is
	// said here of bits holds for symbols.
	Field int `json:",omitempty"`
}

// An Edge joins check r of its row to bit Column·Z + (r + Shift) mod Z.
type Edge struct {
	Column, Shift int32
	Label         byte `json:",omitempty"` // 0 in a binary code
}

// Factor returns the edge's entry in the matrix.
func (e Edge) Factor() byte { return max(e.Label, 1) }

// N returns the number of variable nodes.
func (g *Graph) N() int { return g.Columns * g.Z }

// RowCount returns the number of block rows.
func (g *Graph) RowCount() int { return len(g.Rows) - 1 }

// Row returns the edges of block row i.
func (g *Graph) Row(i int) []Edge { return g.Edges[g.Rows[i]:g.Rows[i+1]] }

// Flat returns the same graph and layers with Z = 1.
func (g *Graph) Flat() *Graph {
	if g.Z == 1 {
		return g
	}
	z := int32(g.Z)
	flat := *g
	flat.Z, flat.Columns = 1, g.N()
	flat.Layers = make([]int32, len(g.Layers))
	for l, row := range g.Layers {
		flat.Layers[l] = row * z
	}
	flat.Rows, flat.Edges = []int32{0}, make([]Edge, 0, len(g.Edges)*g.Z)
	for i := range g.RowCount() {
		for r := range z {
			for _, e := range g.Row(i) {
				flat.Edges = append(flat.Edges, Edge{Column: e.Column*z + (r+e.Shift)%z, Label: e.Label})
			}
			flat.Rows = append(flat.Rows, int32(len(flat.Edges)))
		}
	}
	return &flat
}

// Tanner returns the flat graph as adjacency lists.
func (g *Graph) Tanner() *tanner.Graph {
	flat := g.Flat()
	return tanner.New(flat.N(), flat.RowCount(), func(check int) (columns []int) {
		for _, e := range flat.Row(check) {
			columns = append(columns, int(e.Column))
		}
		return columns
	})
}

// newGraph also returns the stages of a window of so many replicas, if that is not 0.
func newGraph(c *code.Code, window int) (*Graph, []Stage) {
	z, rows := blockRows(c)
	g := &Graph{Z: z, Columns: c.N() / z, Layers: []int32{0}, Rows: []int32{0}, Punctured: spans(c.Punctured())}
	for _, span := range spans(pin(rows, g.Columns)) {
		g.Pinned = append(g.Pinned, Span{span.Start * int32(z), span.End * int32(z)})
	}
	if c.Field() > 2 {
		g.Field = c.Field()
	}
	// Parallel edges give the checks of one base row common columns, so that row is no layer.
	var layers [][]int
	coupling, coupled := c.Coupling()
	plainChain := coupled && coupling.Parallel == nil
	if plainChain {
		layers = baseRowLayers(rows, coupling.Gamma())
	} else {
		layers = colour(rows, g.Columns)
	}
	weights := make([]int, g.Columns)
	for _, layer := range layers {
		if len(layer) == 0 {
			continue
		}
		// Runs of one degree keep branches predictable and GPU threads in step. But a
		// window must be a run of each layer.
		if window == 0 {
			slices.SortStableFunc(layer, func(a, b int) int { return cmp.Compare(len(rows[b]), len(rows[a])) })
		}
		for _, i := range layer {
			row := rows[i]
			g.Edges = append(g.Edges, row...)
			g.Rows = append(g.Rows, int32(len(g.Edges)))
			g.RowWeight = max(g.RowWeight, len(row))
			for _, e := range row {
				weights[e.Column]++
			}
		}
		g.Layers = append(g.Layers, int32(g.RowCount()))
	}
	g.ColumnWeight = slices.Max(weights)
	if window == 0 {
		return g, nil
	}
	chain, _ := c.Chain()
	positions := slices.Concat(layers...)
	for k, i := range positions {
		positions[k] = i * z / (chain.Gamma() * chain.Z)
	}
	// A bit with one check agrees with whatever the others there say, so its check proves nothing
	// until theirs hold too. Plain chains keep the rule under which their results are stored.
	judged := chain.Memory() + 1
	if !plainChain && slices.Contains(weights, 1) {
		judged = min(2*chain.Memory()+1, window)
	}
	return g, newStages(g, positions, chain, window, judged)
}

// blockRows returns the code's rows as circulants. The checks of a block row
// with a sum of circulants share bits, so such a code is taken a row at a time.
func blockRows(c *code.Code) (z int, rows [][]Edge) {
	rows = make([][]Edge, c.BlockRows())
	for i := range rows {
		labels := c.BlockLabels(i)
		for k, block := range c.BlockRow(i) {
			if k > 0 && int(rows[i][k-1].Column) == block.Column {
				return 1, singleRows(c)
			}
			rows[i] = append(rows[i], Edge{int32(block.Column), int32(block.Shift), edgeLabel(c, labels[k])})
		}
	}
	return c.Z(), rows
}

func singleRows(c *code.Code) [][]Edge {
	rows := make([][]Edge, c.M())
	for i := range rows {
		labels := c.Labels(i)
		for k, column := range c.Row(i) {
			rows[i] = append(rows[i], Edge{Column: int32(column), Label: edgeLabel(c, labels[k])})
		}
	}
	return rows
}

func edgeLabel(c *code.Code, label int) byte {
	if c.Field() == 2 {
		return 0
	}
	return byte(label)
}

// pin removes from the rows every column that a check of degree 1 forces to zero,
// until no such check is left, and returns those columns in order. That is what
// an infinite message would do, and no finite one can promise.
func pin(rows [][]Edge, columns int) []int {
	var ready []int
	degree := make([]int, len(rows))
	rowsOf := make([][]int32, columns)
	for i, row := range rows {
		degree[i] = len(row)
		if degree[i] == 1 {
			ready = append(ready, i)
		}
		for _, e := range row {
			rowsOf[e.Column] = append(rowsOf[e.Column], int32(i))
		}
	}
	var pinned []int
	gone := make([]bool, columns)
	for ; len(ready) > 0; ready = ready[1:] {
		for _, e := range rows[ready[0]] {
			if gone[e.Column] {
				continue
			}
			gone[e.Column] = true
			pinned = append(pinned, int(e.Column))
			for _, i := range rowsOf[e.Column] {
				degree[i]--
				if degree[i] == 1 {
					ready = append(ready, int(i))
				}
			}
		}
	}
	for i := range rows {
		rows[i] = slices.DeleteFunc(rows[i], func(e Edge) bool { return gone[e.Column] })
	}
	slices.Sort(pinned)
	return pinned
}

// baseRowLayers makes a layer of each row of the base matrix, across the chain. A layer lists
// its rows in increasing order.
func baseRowLayers(rows [][]Edge, gamma int) [][]int {
	layers := make([][]int, gamma)
	for i, row := range rows {
		if len(row) > 0 {
			layers[i%gamma] = append(layers[i%gamma], i)
		}
	}
	return layers
}

// colour puts each row, in file order, in the first layer where it shares no column.
func colour(rows [][]Edge, columns int) [][]int {
	var layers [][]int
	var barred []int // barred[l] == i+1: layer l has a column of row i
	layersOf := make([][]int32, columns)
	for i, row := range rows {
		if len(row) == 0 {
			continue
		}
		for _, e := range row {
			for _, l := range layersOf[e.Column] {
				barred[l] = i + 1
			}
		}
		l := slices.IndexFunc(barred, func(mark int) bool { return mark != i+1 })
		if l < 0 {
			l, layers, barred = len(layers), append(layers, nil), append(barred, 0)
		}
		layers[l] = append(layers[l], i)
		for _, e := range row {
			layersOf[e.Column] = append(layersOf[e.Column], int32(l))
		}
	}
	return layers
}
