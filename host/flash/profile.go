package flash

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/scldpc/scldpc/internal/basics/textfile"
)

// A Profile describes a device as it wears. Between its stages, every parameter is linear
// in the number of program/erase (P/E) cycles.
type Profile struct {
	Name string `json:"name"`
	// Gray has the bits that each level stores, such as "011", with the lower page's last. By default the
	// erased level is all ones, the lower page changes once, and each further page twice as often.
	Gray []string `json:"gray,omitempty"`
	Wear []Wear   `json:"wear"` // by rising Cycles

	fit func(cycles float64) Wear // if set, the wear between the stages
}

// LoadProfile reads and checks a profile's JSON file.
func LoadProfile(path string) (*Profile, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	p, err := parseProfile(textfile.BareJSON(text))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return p, nil
}

func parseProfile(text string) (*Profile, error) {
	var p Profile
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&p)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("line %d: bad JSON: %w", textfile.Line(text, int(syntax.Offset)-1), err)
	}
	if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return nil, fmt.Errorf("line %d: %q cannot hold this %s", textfile.Line(text, int(mistyped.Offset)), mistyped.Field, mistyped.Value)
	}
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("the file ends before the profile does")
	case err != nil:
		return nil, fmt.Errorf("%s; scldpc flash --template shows the keys", strings.TrimPrefix(err.Error(), "json: "))
	case strings.TrimSpace(text[decoder.InputOffset():]) != "":
		return nil, errors.New("there is more after the profile; a file holds one")
	}
	// Zero is a fair voltage and a fair level, so only a second look can tell it from none.
	var given struct {
		Wear []struct {
			Levels []struct{ Mu *float64 }
			Errors []struct{ From, To, Probability *float64 } `json:"programming_errors"`
		}
	}
	if err := json.Unmarshal([]byte(text), &given); err != nil {
		return nil, err
	}
	for i, w := range given.Wear {
		for k, level := range w.Levels {
			if level.Mu == nil {
				return nil, fmt.Errorf(`at %g cycles, level %d has no "mu"`, p.Wear[i].Cycles, k)
			}
		}
		for _, e := range w.Errors {
			if e.From == nil || e.To == nil || e.Probability == nil {
				return nil, fmt.Errorf(`at %g cycles, a programming error lacks its "from", its "to" or its "probability"`, p.Wear[i].Cycles)
			}
		}
	}
	return &p, p.check()
}

// check and its helpers are written with negated comparisons so that NaN fails them.
func (p *Profile) check() error {
	if len(p.Wear) == 0 {
		return errors.New(`the profile has no stage of "wear"`)
	}
	for i, w := range p.Wear {
		switch {
		case !(w.Cycles >= 0 && w.Cycles <= 1e12):
			return fmt.Errorf("a stage has %g cycles; they must be between 0 and 1e12", w.Cycles)
		case i > 0 && w.Cycles <= p.Wear[i-1].Cycles:
			return fmt.Errorf("the stage at %g cycles follows the one at %g; list them by rising cycles", w.Cycles, p.Wear[i-1].Cycles)
		}
		if err := cmp.Or(w.check(), w.checkLike(p.Wear[0])); err != nil {
			return fmt.Errorf("at %g cycles, %w", w.Cycles, err)
		}
	}
	_, err := p.grayMap()
	return err
}

// levels returns the number of levels in a cell.
func (p *Profile) levels() int { return len(p.Wear[0].Levels) }

// at returns the wear after a number of cycles within the profile's range.
func (p *Profile) at(cycles float64) Wear {
	if p.fit != nil {
		return p.fit(cycles)
	}
	for i, next := range p.Wear[1:] {
		if cycles < next.Cycles {
			return p.Wear[i].towards(next, cycles)
		}
	}
	return p.Wear[len(p.Wear)-1]
}
