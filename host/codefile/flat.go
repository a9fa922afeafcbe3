package codefile

import (
	"slices"

	"github.com/scldpc/scldpc/host/code"
)

// denseBody returns the lines below a first line that gives a dense matrix's
// size or numbers its columns, or all lines if there is no such line.
func (t *table) denseBody() []line {
	head, body := t.lines[0].values, t.lines[1:]
	if len(body) == 0 || t.lines[0].isBinary() || !allBinary(body) || !isGrid(body) {
		return t.lines
	}
	height, width := int32(len(body)), int32(len(body[0].values))
	if slices.Equal(head, []int32{height, width}) || slices.Equal(head, []int32{width, height}) || len(head) == int(width) && counts(head) {
		return body
	}
	return t.lines
}

func readDense(t *table) (*code.Code, error) {
	lines := t.denseBody()
	if t.doubt != nil {
		return nil, t.doubt
	}
	if err := checkGrid(lines, "0"); err != nil {
		return nil, err
	}
	rows := make([][]int, len(lines))
	for i, l := range lines {
		for j, value := range l.values {
			if value == 1 {
				rows[i] = append(rows[i], j)
			} else if value != 0 {
				return nil, l.errorf("entry %d is %d; a dense matrix holds only 0 and 1", j+1, value)
			}
		}
	}
	return code.NewSparse(len(lines[0].values), rows)
}

// A rowList is the columns of each row, counted from 0.
type rowList struct {
	rows    [][]int
	columns int
	base    int // what the file counts from
}

func readRows(t *table, o Options) (*code.Code, error) {
	if t.doubt != nil {
		return nil, t.doubt
	}
	for _, l := range t.lines {
		if l.holes != nil || l.indent != t.lines[0].indent {
			return nil, l.errorf("a cell is empty; a row's columns must follow each other")
		} else if l.dotted {
			return nil, l.errorf("a number such as 1.000 could be one or a thousand; save the numbers with no point")
		}
	}
	list, err := t.listedColumns(false)
	if err != nil {
		return nil, err
	}
	if o.Format == "" {
		o.note("read as the columns of each row, counted from %d", list.base)
	}
	return code.NewSparse(list.columns, list.rows)
}

// listedColumns reads each line as the columns of a row. Almost any table can be
// read so. If the format is only a guess, the result must therefore also look
// like a parity-check matrix: wide, not nearly full, and with no column unused.
func (t *table) listedColumns(guess bool) (rowList, error) {
	base, err := t.firstIndex()
	if err != nil {
		return rowList{}, err
	}
	list := rowList{make([][]int, len(t.lines)), t.largest() + 1 - base, base}
	if list.columns < 1 || list.columns > maxDimension {
		return list, t.lines[0].errorf("the rows name %d columns; the number must run from 1 to the limit of %d", list.columns, maxDimension)
	}
	used, ones := make([]bool, list.columns), 0
	for i, l := range t.lines {
		for _, value := range l.values {
			if value < 0 {
				return list, l.errorf("%d is no column; if the numbers are shifts, give --z", value)
			} else if j := int(value) - base; j >= 0 {
				list.rows[i], used[j] = append(list.rows[i], j), true
				ones++
			}
		}
		slices.Sort(list.rows[i])
		for k := 1; k < len(list.rows[i]); k++ {
			if list.rows[i][k] == list.rows[i][k-1] {
				return list, l.errorf("as a list of columns, the row has %d twice; if it is something else, give --from", list.rows[i][k]+base)
			}
		}
	}
	if guess && (slices.Contains(used, false) || len(list.rows) >= list.columns || 3*ones > 2*len(list.rows)*list.columns) {
		return list, t.lines[0].errorf("the format is unclear; give --from rows if each line lists a row's columns")
	}
	return list, nil
}

// firstIndex tells a column 0 from zeros that pad rows to one length.
func (t *table) firstIndex() (int, error) {
	var doubtful *line
	sorted := true
	for i, l := range t.lines {
		zero := slices.Index(l.values, 0)
		switch {
		case zero < 0:
			sorted = sorted && slices.IsSorted(l.values)
		case slices.Max(l.values[zero:]) > 0:
			return 0, nil
		case zero < len(l.values)-1:
			return 1, nil
		default:
			doubtful, sorted = &t.lines[i], sorted && slices.IsSorted(l.values[:zero])
		}
	}
	switch {
	case doubtful == nil:
		return 1, nil
	case !isGrid(t.lines):
		return 0, nil
	case sorted:
		return 1, nil
	}
	return 0, doubtful.errorf("the last 0 could be a column or padding; put it first, or remove the padding")
}
