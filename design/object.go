package design

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/encoding"
	xunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/scldpc/scldpc/design/internal/grade"
)

// An Object is a small Tanner graph whose copies in a code do harm.
type Object struct{ graph *grade.Object }

type namedObject struct {
	name  string
	paths []int // between two variables, in checks
}

var namedObjects = []namedObject{
	{"cycle4", []int{1, 1}}, {"cycle6", []int{1, 2}}, {"cycle8", []int{2, 2}}, {"cycle10", []int{2, 3}},
	{"2-1-2", []int{2, 1, 2}}, {"2-1-3", []int{2, 1, 3}}, {"2-2-2", []int{2, 2, 2}}, {"3-1-3", []int{3, 1, 3}},
}

// NamedObject returns one of cycle4, cycle6, cycle8, cycle10, 2-1-2, 2-1-3, 2-2-2
// and 3-1-3.
func NamedObject(name string) (Object, error) {
	var names []string
	for _, o := range namedObjects {
		if o.name == name {
			return Object{grade.Paths(o.paths...)}, nil
		}
		names = append(names, o.name)
	}
	return Object{}, OptionError(fmt.Sprintf("unknown object %q; the names are %s", name, strings.Join(names, ", ")))
}

// NewObject returns the object in which each check joins the listed variables,
// which may be numbered in any way. It must have a cycle.
func NewObject(checks [][]int) (Object, error) {
	graph, err := grade.NewObject(checks)
	return Object{graph}, err
}

const maxObjectBytes = 1 << 20

// ReadObject reads a graph with one line for each check. A line names the check's
// variables, apart by spaces, commas or semicolons, and may start with a label that
// ends in a colon. A # starts a comment. If every name is 0 or 1, the lines are
// instead the rows of the object's incidence matrix.
func ReadObject(r io.Reader) (Object, error) {
	text, err := io.ReadAll(io.LimitReader(transform.NewReader(r, xunicode.BOMOverride(encoding.Nop.NewDecoder())), maxObjectBytes+1))
	if err != nil {
		return Object{}, err
	}
	if len(text) > maxObjectBytes || slices.Contains(text, 0) {
		return Object{}, fmt.Errorf("this is no object: it is binary or over %d bytes long", maxObjectBytes)
	}
	var lines [][]string
	matrix, width := true, 0
	for line := range strings.SplitSeq(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(text)), "\n") {
		line, _, _ = strings.Cut(line, "#")
		words := strings.FieldsFunc(line[strings.Index(line, ":")+1:], func(r rune) bool {
			return unicode.IsSpace(r) || strings.ContainsRune(`,;"[]`, r)
		})
		matrix = matrix && !slices.ContainsFunc(words, func(word string) bool { return word != "0" && word != "1" })
		lines, width = append(lines, words), max(width, len(words))
	}
	var names []string
	checks := make([][]int, len(lines))
	for k, words := range lines {
		if matrix && len(words) > 0 && len(words) < width {
			return Object{}, fmt.Errorf("line %d: the row has %d entries, but another has %d", k+1, len(words), width)
		}
		for column, word := range words {
			switch {
			case matrix && word == "1":
				checks[k] = append(checks[k], column)
			case matrix:
			case slices.Contains(words[:column], word):
				return Object{}, fmt.Errorf("line %d: the check joins variable %q twice", k+1, word)
			case len(names) > 1000:
				return Object{}, fmt.Errorf("line %d: this is no small graph: it has over 1000 variables", k+1)
			default:
				if !slices.Contains(names, word) {
					names = append(names, word)
				}
				checks[k] = append(checks[k], slices.Index(names, word))
			}
		}
	}
	return NewObject(checks)
}

// A Class holds the ways to place an object in the base matrix that agree on which
// variables share a column and which checks share a row.
type Class struct {
	Rows, Columns int
	Automorphisms int     // the permutations of those rows and columns that change nothing
	Prototypes    float64 // the size of the class
	// Factors are those of the characteristic polynomial, which has a variable for
	// each cycle of a basis. A factor e stands for f(X₁^e₁ X₂^e₂ …).
	Factors [][]int
}

// Classes lists the object's prototype classes in a γ×κ base matrix.
func (o Object) Classes(gamma, kappa int) ([]Class, error) {
	if o.graph == nil {
		return nil, errNoObject
	}
	if err := (Ensemble{Gamma: gamma, Kappa: kappa}).checkBase(); err != nil {
		return nil, err
	}
	found, err := o.graph.Classes(gamma, kappa)
	classes := make([]Class, len(found))
	for k, class := range found {
		classes[k] = Class(class)
	}
	return classes, err
}

const errNoObject = OptionError("an object is missing")
