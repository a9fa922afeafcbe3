package channel

import "github.com/scldpc/scldpc/host/flash"

// Flash is cells of 2, 4, 8 or 16 levels. Its point is the raw bit error rate.
const Flash Kind = "flash"

var flashCells = Family{
	Kind: Flash, Point: "RBER", Heading: "RBER", Axis: "Raw bit error rate",
	Storage: true,
	Model:   Cells,
	check: func(c Channel) error {
		_, err := c.Flash.CyclesAt(c.At)
		return err
	},
	options: &options{
		name:     "options of Flash",
		given:    func(c Channel) bool { return c.Flash != flash.Options{} },
		describe: func(c Channel) string { return c.Flash.String() },
	},
}
