package codefile

import (
	"path/filepath"
	"strings"
)

// A Format is a layout of a matrix in a file. The zero Format means "work it
// out": from the content when reading, and from the extension when writing.
type Format string

// The formats that can be read and written.
const (
	JSON         Format = "json" // the code file, which holds everything about a code
	Alist        Format = "alist"
	QC           Format = "qc"
	MatrixMarket Format = "mtx"
)

// The formats that can only be read.
const (
	AlistColumnsFirst Format = "alist-columns-first" // the header is n m
	AlistRowsFirst    Format = "alist-rows-first"    // the header is m n
	Rows              Format = "rows"                // the columns of each row, a line a row
	Dense             Format = "dense"               // zeros and ones
	Coupled           Format = "coupled"             // a partition matrix and a lifting matrix
)

// ReadFormats lists the formats that [Load] reads.
func ReadFormats() []Format {
	return append(WriteFormats(), Rows, Dense, Coupled, AlistColumnsFirst, AlistRowsFirst)
}

// WriteFormats lists the formats that [Save] writes.
func WriteFormats() []Format { return []Format{JSON, Alist, QC, MatrixMarket} }

// FormatOf returns the format that a path's extension names, or the zero Format.
func FormatOf(path string) Format {
	extension := strings.ToLower(filepath.Ext(path))
	for _, f := range WriteFormats() {
		if extension == "."+string(f) {
			return f
		}
	}
	return ""
}
