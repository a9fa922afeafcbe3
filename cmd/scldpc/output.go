package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/urfave/cli/v2"
)

// printJSON writes one result as a line of JSON.
func printJSON[T any](w io.Writer, result T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(result)
}

// printTable writes rows in aligned columns.
func printTable(w io.Writer, rows [][]string) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		if _, err := fmt.Fprintln(table, strings.Join(row, "\t")); err != nil {
			return err
		}
	}
	return table.Flush()
}

// note writes a remark to standard error, apart from the results.
func note(c *cli.Context, text string) {
	_, _ = fmt.Fprintln(c.App.ErrWriter, text) // a lost remark must not fail the run
}

// grouped writes a count with commas between its thousands.
func grouped[T int | int64 | uint64](count T) string {
	digits := strconv.FormatUint(uint64(count), 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// rateText writes an error rate, or its upper bound where no error was seen.
func rateText(value, high float64, upperBound bool) string {
	if upperBound {
		return fmt.Sprintf("<%.2e", high)
	}
	return fmt.Sprintf("%.2e", value)
}

// abridged lists numbers, or only the first and last of them if there are many.
func abridged[T int | int32 | uint64](numbers []T, most int) string {
	if len(numbers) > most {
		return abridged(numbers[:most-1], most) + " ... " + fmt.Sprint(numbers[len(numbers)-1])
	}
	return strings.Trim(fmt.Sprint(numbers), "[]")
}
