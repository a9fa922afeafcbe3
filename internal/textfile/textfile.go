// Package textfile is the one place where users' text files are read, however
// their editors and shells saved them.
package textfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const maxBytes = 1 << 30

// Read returns a file's text, as [Decode] gives it.
func Read(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	data, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if err := errors.Join(err, file.Close()); err != nil {
		return "", err
	}
	if len(data) > maxBytes {
		return "", fmt.Errorf("%s is larger than 1 GiB, which is the limit", path)
	}
	text, err := Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// Decode returns text with no byte-order mark and with every line ended by "\n".
// It reads UTF-16 as well as UTF-8.
func Decode(data []byte) (string, error) {
	var unmarked transform.Transformer = transform.Nop
	if len(data) >= 2 && (data[0] == 0) != (data[1] == 0) {
		unmarked = unicode.UTF16(unicode.Endianness(data[1] == 0), unicode.IgnoreBOM).NewDecoder()
	}
	data, _, err := transform.Bytes(unicode.BOMOverride(unmarked), data)
	if err != nil {
		return "", err
	}
	text := strings.TrimSuffix(string(data), "\x1a") // DOS marks the end of a file
	if strings.ContainsRune(text, 0) {
		return "", errors.New("this is not a text file")
	}
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(text), nil
}

// Line returns the number, from 1, of the line that holds a byte of the text.
func Line(text string, offset int) int { return 1 + strings.Count(text[:min(offset, len(text))], "\n") }
