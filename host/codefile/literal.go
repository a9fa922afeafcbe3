package codefile

import (
	"iter"
	"regexp"
	"strings"
)

var (
	// Where a MATLAB, Python or C array opens, perhaps after "H = np.array(".
	arrayStart = regexp.MustCompile(`^\s*([\w\[\] ]+=\s*)?([\w.]+\(\s*)*[\[{]`)
	proseAfter = regexp.MustCompile(`[\[{].*\pL\pL`) // as in "[1] Tanner, 2001"

	latexEdge  = regexp.MustCompile(`\\(begin|end)\{\w+\*?\}(\{[^}]*\})?`)
	latexNoise = regexp.MustCompile(`\\(hline|toprule|midrule|bottomrule)\b|\$`)
)

// unclosed is the last row of a text that ends inside brackets.
const unclosed = "\x00"

// rowsOf yields the rows of a text with their line numbers. A row is a line,
// except in a matrix pasted from LaTeX or from a program.
func rowsOf(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		latex := strings.Contains(text, `\\`) && strings.Contains(text, "&")
		var literal arrayLiteral
		number := 0
		for row := range strings.Lines(text) {
			number++
			row = strings.TrimSuffix(row, "\n")
			rows := []string{row}
			if latex {
				rows = splitLatex(row)
			} else if literal.depth > 0 || opensArray(row) {
				rows = literal.split(row)
			}
			for _, row := range rows {
				if !yield(number, row) {
					return
				}
			}
		}
		if literal.depth > 0 {
			yield(number, unclosed)
		}
	}
}

// splitLatex returns the rows on a line of a table. Its edges become comments, so
// that they part one matrix from the next.
func splitLatex(text string) (rows []string) {
	text = latexEdge.ReplaceAllLiteralString(latexNoise.ReplaceAllString(text, ""), `\\%\\`)
	for row := range strings.SplitSeq(text, `\\`) {
		if strings.TrimSpace(row) != "" {
			rows = append(rows, strings.ReplaceAll(row, "&", ","))
		}
	}
	return rows
}

func opensArray(text string) bool {
	if !strings.ContainsAny(text, "[{") {
		return false
	}
	text, _ = cutComment(text)
	text, _, _ = strings.Cut(text, "dtype")
	start := arrayStart.FindString(text)
	return start != "" && !proseAfter.MatchString(text[len(start)-1:])
}

// An arrayLiteral follows the brackets of an array from line to line.
type arrayLiteral struct {
	depth int
	row   strings.Builder
}

// split returns the rows that end on this line. Semicolons and closing brackets
// end a row. So does the line's end, except inside inner brackets, where NumPy
// wraps long rows.
func (a *arrayLiteral) split(text string) (rows []string) {
	endRow := func() {
		if row := strings.Trim(a.row.String(), ", \t"); row != "" {
			rows = append(rows, row)
		}
		a.row.Reset()
	}
	text, _ = cutComment(text)
	if a.depth == 0 {
		start := arrayStart.FindString(text)
		rows = append(rows, "#"+start[:len(start)-1]) // its name labels the matrix
		text = text[len(start)-1:]
	}
	for _, r := range text {
		switch r {
		case '[', '{':
			a.depth++
		case ']', '}':
			endRow()
			a.depth = max(a.depth-1, 0)
		case ';':
			endRow()
		case ')':
		default:
			a.row.WriteRune(r)
		}
	}
	if a.depth > 1 {
		a.row.WriteByte(' ')
	} else {
		endRow()
	}
	return rows
}
