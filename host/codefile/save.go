package codefile

import (
	"fmt"

	"github.com/google/renameio/v2/maybe"

	"github.com/scldpc/scldpc/host/code"
)

// Save writes a code to a file, which is replaced whole or not at all.
func Save(path string, c *code.Code, f Format) error {
	if f != "" && f != JSON {
		return fmt.Errorf("cannot write the format %q", f)
	}
	if _, coupled := c.Coupling(); !coupled || c.Sent() < c.N() {
		return fmt.Errorf("%s: only unpunctured coupled codes can be written", path)
	}
	return maybe.WriteFile(path, writeJSON(c), 0o666)
}
