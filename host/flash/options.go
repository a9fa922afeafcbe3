package flash

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
)

// Options say which cells are read, and how. A field left zero takes its default.
type Options struct {
	Profile *Profile `json:"profile,omitempty"` // default the one that Builtin names
	Reads   int      `json:"reads,omitempty"`   // thresholds; default one between each two levels
	Page    Page     `json:"page,omitempty"`    // default Both
	Builtin Builtin  `json:"builtin,omitempty"` // default Illustrative
}

// profile returns the profile, once it is checked.
func (o Options) profile() (*Profile, error) {
	switch {
	case o.Profile == nil:
		return cmp.Or(o.Builtin, Illustrative).profile()
	case o.Builtin != "":
		return nil, errors.New("there are two profiles, a built-in one and another; give one")
	}
	return o.Profile, o.Profile.check()
}

// Choices lists the numbers of reads and the pages that the profile allows, each with its default first.
func (o Options) Choices() (reads []int, pages []Page, err error) {
	p, err := o.profile()
	if err != nil {
		return nil, nil, err
	}
	gaps := p.levels() - 1
	reads = []int{gaps, 2 * gaps, 3 * gaps}
	if gaps == 1 {
		reads = append(reads, 4, 5, 6, 7) // a cell of one bit has no others to read
	}
	return reads, append([]Page{Both}, singlePages[p.levels()]...), nil
}

// Cycles returns the range of wear that the profile covers.
func (o Options) Cycles() (first, last float64, err error) {
	p, err := o.profile()
	if err != nil {
		return 0, 0, err
	}
	return p.Wear[0].Cycles, p.Wear[len(p.Wear)-1].Cycles, nil
}

// Template returns the profile as a file. It has no name, so that a changed copy does not pass for it.
// That of [Parnell] is exact only at its stages.
func (o Options) Template() (string, error) {
	if o.Profile == nil && cmp.Or(o.Builtin, Illustrative) == Illustrative {
		return illustrative, nil
	}
	p, err := o.profile()
	if err != nil {
		return "", err
	}
	gray, _ := p.grayMap() // it has been checked
	unnamed := Profile{Wear: p.Wear}
	for level := range gray {
		unnamed.Gray = append(unnamed.Gray, gray.label(level))
	}
	text, err := json.MarshalIndent(unnamed, "", "  ")
	return string(text) + "\n", err
}

// resolve fills in the defaults. It puts a built-in profile in Profile.
func (o Options) resolve() (Options, error) {
	reads, pages, err := o.Choices()
	if err != nil {
		return o, err
	}
	o.Profile, _ = o.profile() // Choices has checked it
	o.Reads, o.Page, o.Builtin = cmp.Or(o.Reads, reads[0]), cmp.Or(o.Page, Both), ""
	switch {
	case !slices.Contains(reads, o.Reads):
		return o, fmt.Errorf("the number of reads is %d; with %d levels it must be one of %v", o.Reads, o.Profile.levels(), reads)
	case !slices.Contains(pages, o.Page):
		return o, fmt.Errorf("unknown page %q; the choices are %v", o.Page, pages)
	}
	return o, nil
}

// hardReads returns the number of thresholds that tell the levels apart, and no more.
func (o Options) hardReads() int { return o.Profile.levels() - 1 }

// String describes the options in a few words, such as "illustrative profile, 3 reads, both pages".
func (o Options) String() string {
	o, err := o.resolve() // faulty options are described as they stand
	name, reads, page := string(o.Builtin), fmt.Sprint(o.Reads, " reads"), string(o.Page)+" page"
	if o.Profile != nil {
		name = cmp.Or(o.Profile.Name, "unnamed")
	}
	if o.Reads == 1 {
		reads = "1 read"
	}
	switch {
	case err != nil || o.Page != Both:
	case o.Profile.levels() < Levels:
		page = "lower page"
	case o.Profile.levels() == Levels:
		page = "both pages"
	default:
		page = "all pages"
	}
	return fmt.Sprintf("%s profile, %s, %s", name, reads, page)
}
