package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// The report's sections, in Markdown.

func designSection(designs []design) string {
	rows := [][]string{{"code", "command", "seeds tried", "the median seed's cycles-4 / 6 / 8"}}
	for _, d := range designs {
		median := ""
		if m := d.tries[len(d.tries)/2]; len(d.tries) > 1 {
			median = grouped(m.Cycles4) + " / " + grouped(m.Cycles6) + " / " + grouped(m.Cycles8)
		}
		rows = append(rows, []string{codeName(d.file), commandLine(d.command(d.tries[0].seed)), strconv.Itoa(len(d.tries)), median})
	}
	return "## Fresh designs\n\n" + markdownTable(rows, 2)
}

func tableSection(tab table, counted []counts) string {
	rows := [][]string{{"code"}}
	for _, c := range tab.columns {
		rows[0] = append(rows[0], c.title)
	}
	for i, r := range tab.rows {
		cells := []string{codeName(r.code)}
		for j, c := range tab.columns {
			cell := grouped(c.of(counted[i]))
			switch {
			case j >= len(r.published):
			case r.published[j] == c.of(counted[i]):
				cell += " (=)"
			default:
				cell += " (" + grouped(r.published[j]) + ")"
			}
			cells = append(cells, cell)
		}
		rows = append(rows, cells)
	}
	return fmt.Sprintf("## %s\n\nFrom %s. The paper's figure is in brackets, with = where it is the same.\n\n%s",
		tab.title, commandLine(tab.command("CODE")), markdownTable(rows, 1))
}

func figureSection(f figure, d depth, points [][]point) string {
	all := slices.Concat(points...)
	var ats []float64
	for _, p := range all {
		ats = append(ats, p.At)
	}
	slices.Sort(ats)
	if first := f.curves[0].counted; first[0] > first[len(first)-1] {
		slices.Reverse(ats) // so that noise falls down the table
	}
	rows := [][]string{{"at"}}
	for _, c := range f.curves {
		rows[0] = append(rows[0], codeName(c.code))
	}
	for _, at := range slices.Compact(ats) {
		cells := []string{fmt.Sprint(at)}
		for _, curve := range points {
			cell := ""
			if i := slices.IndexFunc(curve, func(p point) bool { return p.At == at }); i >= 0 {
				cell = rateCell(curve[i])
			}
			cells = append(cells, cell)
		}
		rows = append(rows, cells)
	}

	commands := commandLine(f.simulateCommand("CODE", "AT", d)) + ", with the frame errors in brackets"
	if slices.ContainsFunc(all, func(p point) bool { return p.Frames == 0 }) {
		commands += ", and " + commandLine(f.floorCommand("CODE", "AT", d)) + ", with its 95% interval"
	}
	var remarks string
	for _, p := range all {
		for _, warning := range p.Warnings {
			remarks += fmt.Sprintf("\n† `%s` at %g: %s.\n", p.Code, p.At, warning)
		}
		if p.Cured > 0.5 {
			remarks += fmt.Sprintf("\nThe floor of `%s` at %g is int8's own: float32 decodes %.0f%% of its failures.\n", p.Code, p.At, 100*p.Cured)
		}
	}
	return fmt.Sprintf("## %s\n\n![%[1]s](%s.png)\n\nFrame error rates from %s.\n\n%s%s", f.title, f.name, commands, markdownTable(rows, 0), remarks)
}

// rateCell never shows a rate without its uncertainty.
func rateCell(p point) (cell string) {
	switch {
	case p.FER == 0:
		cell = "< " + scientific(p.High) + " (0)"
	case p.Frames > 0:
		cell = fmt.Sprintf("%s (%d)", scientific(p.FER), p.FrameErrors)
	default:
		cell = fmt.Sprintf("%s (%s to %s)", scientific(p.FER), scientific(p.Low), scientific(p.High))
	}
	if len(p.Warnings) > 0 {
		cell += " †"
	}
	return cell
}

// markdownTable takes the heading as the first row. After the columns of text come numbers.
func markdownTable(rows [][]string, textColumns int) (text string) {
	rule := slices.Concat(slices.Repeat([]string{"---"}, textColumns), slices.Repeat([]string{"--:"}, len(rows[0])-textColumns))
	for _, cells := range slices.Concat(rows[:1], [][]string{rule}, rows[1:]) {
		text += "| " + strings.Join(cells, " | ") + " |\n"
	}
	return text
}

func codeName(code string) string { return "`" + strings.TrimSuffix(code, ".json") + "`" }

func commandLine(args string) string {
	return "`scldpc " + strings.Join(strings.Fields(args), " ") + "`"
}

func scientific(x float64) string {
	return strings.NewReplacer("e-0", "e-", "e+00", "").Replace(fmt.Sprintf("%.1e", x))
}

func grouped(n int64) string {
	if n < 1000 {
		return strconv.FormatInt(n, 10)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}
