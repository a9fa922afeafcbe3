package design

import (
	"fmt"
	"strings"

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
