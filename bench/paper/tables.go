package main

import "context"

// counts are what scldpc analyze prints.
type counts struct {
	Cycles4    int64 `json:"cycles4"`
	Cycles6    int64 `json:"cycles6"`
	Cycles8    int64 `json:"cycles8"`
	Objects212 int64 `json:"2-1-2"`
	Objects222 int64 `json:"2-2-2"`
	Objects213 int64 `json:"2-1-3"`
	Objects313 int64 `json:"3-1-3"`
	Absorbing  []struct {
		A     int   `json:"a"`
		Count int64 `json:"count"`
	} `json:"absorbing_sets"`
}

// A table sets counts beside the paper's.
type table struct {
	title   string
	flags   string // of scldpc analyze
	columns []column
	rows    []row
}

type column struct {
	title string
	of    func(counts) int64
}

type row struct {
	code      string
	published []int64 // for as many of the first columns as the paper gives
}

var cycles6 = column{"cycles-6", func(c counts) int64 { return c.Cycles6 }}

func absorbingSets(title string, smallest, largest int) column {
	return column{title, func(c counts) (sum int64) {
		for _, class := range c.Absorbing {
			if class.A >= smallest && class.A <= largest {
				sum += class.Count
			}
		}
		return sum
	}}
}

var tables = []table{tableI, tableII, absorbingTable}

var tableI = table{
	title:   "Table I",
	columns: []column{cycles6, {"cycles-8", func(c counts) int64 { return c.Cycles8 }}},
	rows: []row{
		{"gd-3-7.json", []int64{0, 0}},
		{"unf-3-7.json", []int64{0, 6_292}},
		{"anneal-3-7.json", nil},
		{"gd-3-17.json", []int64{0, 397_880}},
		{"unf-3-17.json", []int64{0, 559_902}},
		{"anneal-3-17.json", nil},
		{"gd-4-29", []int64{0, 528_090}},
		{"unf-4-29", []int64{0, 1_087_268}},
		{"anneal-4-29", nil},
		{"tc-4-17.json", []int64{15_436}},
		{"sc-z28-4-17.json", []int64{19_180}},
		{"sc-z17-4-17.json", []int64{74_579}},
		{"anneal-4-17.json", nil},
	},
}

var tableII = table{
	title: "Table II",
	flags: "--objects",
	columns: []column{
		cycles6,
		{"2-1-2", func(c counts) int64 { return c.Objects212 }},
		{"2-2-2", func(c counts) int64 { return c.Objects222 }},
		{"2-1-3", func(c counts) int64 { return c.Objects213 }},
		{"3-1-3", func(c counts) int64 { return c.Objects313 }},
	},
	rows: []row{
		{"nlm-gd-4-24", []int64{4_794, 1_751, 807_534, 1_162_035, 125_869_717}},
		{"nlm-tc-4-24", []int64{4_352, 4_301, 816_816, 1_125_400, 126_903_436}},
		{"nlm-unf-4-24", []int64{11_713, 7_293, 1_308_762, 2_615_297, 208_425_933}},
		{"bsc-gd-4-24", []int64{4_794, 1_802, 822_120, 1_212_100, 126_514_918}},
		{"bsc-tc-4-24", []int64{4_403, 4_097, 807_534, 1_139_000, 126_434_525}},
		{"bsc-unf-4-24", []int64{11_713, 7_293, 1_308_762, 2_615_297, 208_425_933}},
		{"anneal-4-24", nil},
		{"wide-4-24", nil},
		{"mr-gd-4-20", []int64{2_171, 338, 178_334, 238_160, 19_638_372}},
		{"mr-tc-4-20", []int64{2_665, 1_404, 178_828, 262_509, 20_571_499}},
		{"mr-unf-4-20", []int64{2_444, 2_860, 287_014, 540_865, 34_362_393}},
		{"anneal-4-20", nil},
		{"wide-4-20", nil},
	},
}

// absorbingTable tests what the paper's text says of the codes with γ = 4.
var absorbingTable = table{
	title:   "Absorbing sets",
	flags:   "--absorbing-sets 8 --time 0",
	columns: []column{absorbingSets("up to 6 variables", 1, 6), absorbingSets("7", 7, 7), absorbingSets("8", 8, 8)},
	rows: []row{
		{"gd-4-29", []int64{0, 0, 0}},
		{"unf-4-29", []int64{0, 0, 0}},
		{"tc-4-17.json", nil},
		{"bsc-gd-4-24", []int64{0, 0}},
		{"bsc-tc-4-24", []int64{0, 0}},
		{"bsc-unf-4-24", nil},
		{"mr-gd-4-20", nil},
		{"mr-tc-4-20", nil},
		{"mr-unf-4-20", nil},
	},
}

// count returns the counts of each row's code.
func (tab table) count(ctx context.Context, t *tool) ([]counts, error) {
	counted := make([]counts, len(tab.rows))
	for i, r := range tab.rows {
		var err error
		if counted[i], err = ask[counts](ctx, t, tab.command(r.code)); err != nil {
			return nil, err
		}
	}
	return counted, nil
}

func (tab table) command(code string) string { return "analyze " + code + " " + tab.flags }
