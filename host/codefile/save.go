package codefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"github.com/google/renameio/v2/maybe"

	"github.com/scldpc/scldpc/host/code"
)

// maxPadded bounds the numbers in a table that is mostly padding.
const maxPadded = 1 << 26

// Save writes a code to a file, which is replaced whole or, except on Windows,
// not at all. The zero Format goes by the extension, and is JSON if that names none.
func Save(path string, c *code.Code, f Format) error {
	data, err := encode(c, cmp.Or(f, FormatOf(path), JSON))
	if err != nil {
		return inFile(path, err)
	}
	target, write := path, maybe.WriteFile
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		write = os.WriteFile // renaming would replace a pipe or a device
	} else if linked, err := filepath.EvalSymlinks(path); err == nil {
		target = linked
	}
	err = write(target, data, 0o666)
	if failure := (*fs.PathError)(nil); errors.As(err, &failure) {
		err = failure.Err // without the name of the temporary file
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// Write writes a code to a stream. The zero Format is JSON.
func Write(w io.Writer, c *code.Code, f Format) error {
	data, err := encode(c, cmp.Or(f, JSON))
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

func encode(c *code.Code, f Format) ([]byte, error) {
	switch {
	case f == JSON:
		return writeJSON(c), nil
	case c.Field() > 2 && (f == QC || f == MatrixMarket):
		return nil, fmt.Errorf("the %s format cannot hold labels over GF(%d); write JSON or alist, or give --binary-image or --field 2", f, c.Field())
	case f == QC:
		return writeQC(c)
	case f != Alist && f != MatrixMarket:
		return nil, fmt.Errorf("cannot write the format %q; the choices are %v", f, WriteFormats())
	case c.Sent() < c.N():
		return nil, fmt.Errorf("the %s format cannot say that %d bits are punctured; write JSON or QC, or drop the puncturing with --puncture none", f, c.N()-c.Sent())
	case f == Alist && c.Field() > 2:
		return writeNonBinary(c), nil
	case f == Alist:
		return writeAlist(c), nil
	}
	return writeMatrixMarket(c), nil
}

// appendLine appends numbers, with spaces between them, and a line end.
func appendLine(out []byte, numbers ...int) []byte {
	for k, number := range numbers {
		if k > 0 {
			out = append(out, ' ')
		}
		out = strconv.AppendInt(out, int64(number), 10)
	}
	return append(out, '\n')
}
