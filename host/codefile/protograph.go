package codefile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/internal/basics/textfile"
)

const (
	// usualEdges is the most parallel edges that make a table look like a protograph.
	usualEdges = 6
	// maxProtograph bounds the entries of a protograph that is listed sparsely.
	maxProtograph = 1 << 22
)

// LoadProtograph reads a matrix of edge counts, or the components B₀ … Bₘ of an edge
// spreading, which blank lines or labels part. Of the options, it heeds Variable and Note.
// Where a blank line follows every row, the Format Protograph takes them as one matrix, and
// Components, or any Replicas, as components of one row.
func LoadProtograph(path string, o Options) (code.Protograph, error) {
	data, err := textfile.ReadBytes(path)
	if err != nil {
		return code.Protograph{}, err
	}
	source, err := protographSource(data, "", o)
	if err != nil {
		return code.Protograph{}, inFile(path, err)
	}
	return source.Protograph, nil
}

// notLifted is the refusal of a protograph where a code is wanted.
func notLifted(p code.Protograph, err error) error {
	if err != nil {
		return err
	}
	edges := 0
	for _, row := range slices.Concat(p.Components...) {
		for _, count := range row {
			edges += count
		}
	}
	what := fmt.Sprintf("a %d×%d protograph with %d edges", len(p.Components[0]), len(p.Components[0][0]), edges)
	if len(p.Components) > 1 {
		what = fmt.Sprintf("%d components of %s", len(p.Components), what)
	}
	if len(p.Punctured) > 0 {
		what += fmt.Sprintf(" and the columns %v punctured", p.Punctured)
	}
	return fmt.Errorf("the file holds %s; it has no shifts, so it is no code until it is lifted: give it to design --base, or to threshold", what)
}

// mayCountEdges reports whether every number is a small count.
func mayCountEdges(lines []line) bool {
	return !slices.ContainsFunc(lines, func(l line) bool {
		return l.sums != nil || slices.Min(l.values) < 0 || slices.Max(l.values) > usualEdges
	})
}

// protographLayout returns "dense" or "sparse" for a protograph that says so below its sizes.
func (t *table) protographLayout() string {
	if len(t.lines) < 2 || len(t.lines[0].values) != 2 {
		return ""
	}
	for word := range strings.Lines(strings.ToLower(t.lines[1].label)) {
		word = strings.Trim(word, " \t\n,;\"")
		if word == "dense" || word == "sparse" {
			return word
		}
	}
	if _, ok := t.lists[sentList]; ok {
		return "dense"
	}
	return ""
}

func (t *table) protograph(o Options) (p code.Protograph, err error) {
	if t.doubt != nil {
		return p, t.doubt
	}
	if err := checkNoSums(t.lines); err != nil {
		return p, err
	}
	header, layout := t.lines[0], t.protographLayout()
	switch {
	case layout == "sparse":
		p, err = t.sparseProtograph()
	case layout == "" && t.hasComponentsOfOneRow(o):
		p, err = countsOf(slices.Collect(slices.Chunk(t.lines, 1)))
	case t.hasSizeLine() && t.labelledComponents(Options{Format: Components}) == nil:
		p, err = countsOf([][]line{t.lines[1:]})
	case layout == "dense":
		err = header.errorf("the header calls for %d rows of %d edge counts, and others follow", header.values[0], header.values[1])
	default:
		p, err = countsOf(t.components(Options{Format: cmp.Or(o.Format, Components)}))
	}
	if err != nil {
		return p, err
	}
	p.Punctured, err = t.unsentColumns(len(p.Components[0][0]))
	return p, err
}

// hasComponentsOfOneRow tells such components, as the (3, 6) chain has, from one matrix that is
// double-spaced. That would have more columns than rows.
func (t *table) hasComponentsOfOneRow(o Options) bool {
	joined := slices.ContainsFunc(t.lines[1:], func(l line) bool { return !l.parted })
	labelled := t.labelledComponents(Options{Format: Components}) != nil
	if joined || labelled || o.Format == Protograph || !isGrid(t.lines) {
		return false
	}
	asked := o.Format == Components || o.Replicas != 0
	if asked || len(t.lines) <= 2 || len(t.lines) >= len(t.lines[0].values) {
		return true
	}
	o.note("read as one matrix of %d rows; --from components takes each row as a component", len(t.lines))
	return false
}

func (t *table) sparseProtograph() (code.Protograph, error) {
	sizes := t.lines[0].values
	s, err := newListing(float64(sizes[0]), float64(sizes[1]), 1)
	if err == nil {
		err = s.addTriplets(t.lines[1:])
	}
	if err != nil {
		return code.Protograph{}, err
	}
	return s.protograph()
}

func (t *table) unsentColumns(columns int) (unsent []int, err error) {
	sent, ok := t.lists[sentList]
	if !ok {
		return nil, nil
	}
	if len(sent.values) == 0 || slices.Min(sent.values) < 1 || int(slices.Max(sent.values)) > columns {
		return nil, sent.errorf("the columns that are sent count from 1 to %d", columns)
	}
	for j := range columns {
		if !slices.Contains(sent.values, int32(j+1)) {
			unsent = append(unsent, j)
		}
	}
	return unsent, nil
}

func countsOf(components [][]line) (p code.Protograph, err error) {
	if err := checkSameShape(components, "0"); err != nil {
		return p, err
	}
	for _, lines := range components {
		counts := make([][]int, len(lines))
		for i, l := range lines {
			if least := slices.Min(l.values); least < 0 {
				return p, l.errorf("%d is no count of edges", least)
			}
			counts[i] = ints(l.values)
		}
		p.Components = append(p.Components, counts)
	}
	return p, nil
}

func (s *listing) protograph() (p code.Protograph, err error) {
	if s.columns > maxProtograph/s.rows {
		return p, errors.New("the matrix is too large for a protograph")
	}
	if err := s.sort(); err != nil {
		return p, err
	}
	counts := make([][]int, s.rows)
	for i := range counts {
		counts[i] = make([]int, s.columns)
	}
	for _, e := range s.entries {
		if e.value < 0 {
			return p, s.errorAt(e, "is %d, which is no count of edges", e.value)
		}
		counts[e.row][e.column] = int(e.value)
	}
	return code.Protograph{Components: [][][]int{counts}}, nil
}
