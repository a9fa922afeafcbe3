package flash

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"
)

// A Page says which of a cell's bits a frame takes.
type Page string

// The pages.
const (
	Both   Page = "both"   // all of a cell's bits, as consecutive bits of the frame
	Lower  Page = "lower"  // the least significant bit, which by default changes at the middle threshold
	Middle Page = "middle" // the second bit of three or four
	Upper  Page = "upper"  // the second bit of two, or the third
	Top    Page = "top"    // the fourth bit
)

// Pages lists the pages of a cell of four levels. For any other, see [Options.Choices].
func Pages() []Page { return append([]Page{Both}, singlePages[Levels]...) }

// singlePages has the page of each of a cell's bits, by its number of levels.
var singlePages = map[int][]Page{
	2:  {Lower},
	4:  {Lower, Upper},
	8:  {Lower, Middle, Upper},
	16: {Lower, Middle, Upper, Top},
}

// Bits is [Cell.Bits] for a cell of four levels with the default Gray map.
func (p Page) Bits(level int) (value, count int) { return usualGrayMap(Levels).bits(p, level) }

// A grayMap has each level's bits, the lower page's being the least significant.
type grayMap []int

// usualGrayMap is the reflected Gray code, turned back to front and inverted.
func usualGrayMap(levels int) grayMap {
	m := make(grayMap, levels)
	for level := range m {
		m[level] = int(bits.Reverse8(^uint8(level^level>>1)) >> (8 - m.width()))
	}
	return m
}

func (m grayMap) width() int { return len(singlePages[len(m)]) }

func (m grayMap) label(level int) string { return fmt.Sprintf("%0*b", m.width(), m[level]) }

func (m grayMap) bits(page Page, level int) (value, count int) {
	bit := slices.Index(singlePages[len(m)], page)
	if bit < 0 {
		return m[level], m.width()
	}
	return m[level] >> bit & 1, 1
}

// grayMap returns the profile's own map if it has one, or says what is wrong with that.
func (p *Profile) grayMap() (grayMap, error) {
	m := usualGrayMap(p.levels())
	if p.Gray == nil {
		return m, nil
	}
	if len(p.Gray) != len(m) {
		return nil, fmt.Errorf(`"gray" has %d entries, and the cell %d levels`, len(p.Gray), len(m))
	}
	for level, label := range p.Gray {
		value, err := strconv.ParseUint(label, 2, m.width())
		if err != nil || len(label) != m.width() {
			return nil, fmt.Errorf(`"gray" has %q for level %d; it needs %d bits, such as %q`, label, level, m.width(), m.label(level))
		}
		m[level] = int(value)
		if first := slices.Index(m, m[level]); first < level {
			return nil, fmt.Errorf(`"gray" gives the bits %s to both level %d and level %d`, label, first, level)
		}
	}
	return m, nil
}
