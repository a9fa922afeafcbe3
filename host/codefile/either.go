package codefile

import (
	"errors"
	"slices"

	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/internal/basics/textfile"
)

// A Source is what a file holds: a code, or else a protograph.
type Source struct {
	Name       string
	Code       *code.Code // nil for a protograph
	Protograph code.Protograph
	Replicas   int // of a protograph's chain, if the file states them

	declared bool // the file has a protograph's header
}

// usualColumns is the most columns of a table of counts that is rather a protograph than a code.
const usualColumns = 64

// LoadSource is [Load] for a caller that can use a protograph as well as a code. A table of small
// counts is a protograph if it is narrow or can be no code, unless the options speak of a code.
// The file is read once, and so may be a pipe.
func LoadSource(nameOrPath string, o Options) (Source, error) {
	data, err := textfile.ReadBytes(nameOrPath)
	if err != nil {
		return codeSource(Load(nameOrPath, o)) // which knows the built-in codes, and words the fault
	}
	if err := o.check(); err != nil {
		return Source{}, err
	}
	var source Source
	if holdsProtograph(data, o) {
		source, err = protographSource(data, baseName(nameOrPath), o)
	} else {
		source, err = codeSource(read(data, baseName(nameOrPath), o))
	}
	if err != nil {
		return Source{}, inFile(nameOrPath, err)
	}
	return source, nil
}

func holdsProtograph(data []byte, o Options) bool {
	o.Note = nil
	speaksOfCode := o.Z != 0 || o.Field != 0 || o.Lifting != ""
	mayBeCounts := o.guessing() || o.Format == Components
	if speaksOfCode || !mayBeCounts {
		return o.Format == Protograph
	}
	source, err := protographSource(data, "", o)
	if err != nil {
		return false
	}
	rows := slices.Concat(source.Protograph.Components...)
	small := !slices.ContainsFunc(rows, func(row []int) bool { return slices.Max(row) > usualEdges })
	if small && len(rows[0]) <= usualColumns {
		return true
	}
	// Large numbers are rather shifts, unless the file says that it counts edges.
	if !small && !source.declared {
		return false
	}
	_, err = read(data, "", o)
	return err != nil
}

func codeSource(c *code.Code, err error) (Source, error) {
	if err != nil {
		return Source{}, err
	}
	return Source{Name: c.Name(), Code: c}, nil
}

func protographSource(data []byte, name string, o Options) (Source, error) {
	v, _, err := open(data, Options{Format: Components, Variable: o.Variable, Note: o.Note})
	if err != nil {
		return Source{}, err
	}
	source := Source{Name: name}
	if o.Variable != "" {
		source.Name += "-" + o.Variable
	}
	switch {
	case v.table != nil:
		source.Protograph, err = v.table.protograph(o)
		source.Replicas, source.declared = v.table.stated(replicasName), v.table.protographLayout() != ""
	case v.listing != nil:
		source.Protograph, err = v.listing.protograph()
	case v.fault != nil:
		err = v.fault
	default:
		err = errors.New("the file holds no table of edge counts")
	}
	return source, v.locate(err)
}
