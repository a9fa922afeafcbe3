package conformance

import (
	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/flash"
)

// GaussianCells returns Flash with so many Gaussian levels, each 1 above the last.
func GaussianCells(levels int, sigma float64, reads int, page flash.Page) channel.Channel {
	var w flash.Wear
	for level := range levels {
		w.Levels = append(w.Levels, flash.Level{Mu: float64(level), Sigma: sigma})
	}
	o := flash.Options{Profile: &flash.Profile{Wear: []flash.Wear{w}}, Page: page}
	cell, err := o.AtCycles(0)
	if err != nil {
		panic(err) // the suite's own profiles are valid unless it has a bug
	}
	o.Reads = reads
	return channel.Channel{Kind: channel.Flash, At: cell.RBER, Flash: o}
}

// cellCases has each size of cell, on each size of table, with digits of each length.
func cellCases() (cases channelCases) {
	code := Unstructured(203) // which fills no last cell
	whole, qspa := decoder.Settings{Iterations: 12}, decoder.Settings{Rule: decoder.FFTQSPA, Iterations: 5}
	tlc, qlc := GaussianCells(8, 0.5, 14, flash.Both), GaussianCells(16, 0.5, 15, flash.Both)
	cases.add(code, GaussianCells(2, 0.37, 5, flash.Both), whole, 9)
	cases.add(code, channel.Channel{Kind: channel.Flash, At: 0.031, Flash: flash.Options{Builtin: flash.Parnell}}, decoder.Settings{Iterations: 2}, 9)
	cases.add(code, GaussianCells(8, 0.45, 7, flash.Both), whole, 9)
	cases.add(code, GaussianCells(8, 0.5, 21, flash.Middle), decoder.Settings{Precision: decoder.Int16, Iterations: 9}, 9)
	cases.add(code, tlc, whole, 9)
	cases.add(code, qlc, decoder.Settings{Rule: decoder.SumProduct, Iterations: 9}, 9)
	cases.add(Labelled(Unstructured(41), 8), tlc, qspa, 9)
	cases.add(Labelled(Unstructured(41), 4), qlc, qspa, 9)
	cases.add(Labelled(Unstructured(41), 16), qlc, qspa, 9)
	return cases
}
