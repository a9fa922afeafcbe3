package codefile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/scldpc/scldpc/host/code"
)

// A Format is a layout of a matrix in a file. The zero Format means "work it
// out": from the content when reading, and from the extension when writing.
type Format string

// JSON is the code file, the one format that holds everything about a code.
const JSON Format = "json"

// Options supply what a file leaves unsaid. The zero value suits most files.
type Options struct {
	Format Format
	Z      int // circulant size
}

// Load reads a file or, if there is none of that name, a built-in code. A code
// with no name of its own takes the file's.
func Load(nameOrPath string, o Options) (*code.Code, error) {
	data, err := os.ReadFile(nameOrPath)
	if errors.Is(err, fs.ErrNotExist) {
		var ok bool
		if data, ok = readBuiltin(nameOrPath); !ok {
			return nil, fmt.Errorf("%s is neither a file nor a built-in code; scldpc codes lists those", nameOrPath)
		}
	} else if err != nil {
		return nil, err
	}
	c, err := readJSON(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", nameOrPath, err)
	}
	if o.Z != 0 && o.Z != c.Z() {
		return nil, fmt.Errorf("%s has z = %d, not %d", nameOrPath, c.Z(), o.Z)
	}
	if c.Name() == "" {
		c = c.WithName(strings.TrimSuffix(filepath.Base(nameOrPath), ".json"))
	}
	return c, nil
}
