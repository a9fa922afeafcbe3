package codefile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/internal/basics/textfile"
)

// jsonVersion rises only when an earlier release would misread a file. Keys that
// a release does not know are refused, so adding one needs no new version.
const jsonVersion = 1

// A jsonFile either has a partition and a lifting, or gives the blocks of each block row. The
// second may name its replicas too.
type jsonFile struct {
	Version whole  `json:"version"`
	Name    string `json:"name"`
	Command string `json:"command"`
	Z       *whole `json:"z"`

	Replicas   *whole    `json:"replicas"`
	TailBiting bool      `json:"tail_biting"`
	Partition  [][]whole `json:"partition"`
	Lifting    [][]whole `json:"lifting"`

	Columns whole     `json:"columns"`
	Rows    [][]whole `json:"rows"`
	Shifts  [][]whole `json:"shifts"`

	Punctured []whole `json:"punctured"`

	Q      *whole    `json:"q"`
	Labels [][]whole `json:"labels"`
}

// A whole is an integer that may be written 3.0 or "3". Unlike
// an int, it does not take null for 0.
type whole int

func (w *whole) UnmarshalJSON(data []byte) error {
	value, err := strconv.ParseFloat(strings.Trim(string(data), `"`), 64)
	if err != nil || value != math.Trunc(value) {
		return badValue{string(data), "is not a whole number"}
	}
	if math.Abs(value) > math.MaxInt32 {
		return badValue{string(data), errTooLarge.Error()}
	}
	*w = whole(value)
	return nil
}

type badValue struct{ text, fault string }

func (e badValue) Error() string { return fmt.Sprintf("%.40s %s", e.text, e.fault) }

// A jsonText is a file of JSON, bare of comments.
type jsonText struct {
	text   string
	legacy bool // its code page had to be guessed
}

var compressedKey = regexp.MustCompile(`"colptr"\s*:`)

func (j *jsonText) read(o Options) (*code.Code, error) {
	if compressedKey.MatchString(j.text) {
		return readCompressedJSON(j.text, o)
	}
	c, err := readJSON(j.text)
	if err == nil && j.legacy && len(c.Name()) != utf8.RuneCountInString(c.Name()) {
		o.note("the file is not UTF-8, so its name is read as Windows-1252: %q", c.Name())
	}
	return c, err
}

func readJSON(text string) (*code.Code, error) {
	f, err := decodeJSON(text)
	if err != nil {
		return nil, err
	}
	var c *code.Code
	coupled := f.Partition != nil || f.Lifting != nil || f.TailBiting
	switch listed := f.Rows != nil || f.Shifts != nil || f.Columns != 0; {
	case f.Labels != nil && f.Q == nil, f.Labels == nil && f.Q != nil && *f.Q != 2:
		return nil, errors.New(`a code over GF(q) needs both "q" and "labels"; --field labels a binary code`)
	case coupled == listed:
		return nil, errors.New(`a code file has either "z", "replicas", "partition" and "lifting", or "columns" and "rows"`)
	case coupled:
		c, err = f.coupled()
	default:
		c, err = f.listed()
	}
	if err == nil && f.Labels != nil {
		c, err = f.labelled(c)
	}
	if err != nil {
		return nil, err
	}
	return c.WithName(f.Name).WithCommand(f.Command).WithPunctured(ints(f.Punctured))
}

func decodeJSON(text string) (*jsonFile, error) {
	atOffset := func(offset int, err error) error { return lineError{textfile.Line(text, offset), err} }
	var f jsonFile
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&f)
	var (
		syntax   *json.SyntaxError
		mistyped *json.UnmarshalTypeError
		value    badValue
	)
	switch {
	case f.Version > jsonVersion:
		return nil, fmt.Errorf("the file has format version %d, and this release reads up to %d; install a later one", f.Version, jsonVersion)
	case errors.As(err, &syntax):
		return nil, atOffset(int(syntax.Offset)-1, fmt.Errorf("bad JSON: %w", err))
	case errors.As(err, &mistyped):
		return nil, atOffset(int(mistyped.Offset), fmt.Errorf("%q cannot hold this %s", mistyped.Field, mistyped.Value))
	case errors.As(err, &value):
		return nil, atOffset(max(0, strings.Index(text, value.text)), err)
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return nil, atOffset(len(strings.TrimSpace(text)), errors.New("the file ends before the code does"))
	case err != nil:
		key := strings.TrimPrefix(err.Error(), "json: unknown field ")
		return nil, atOffset(max(0, strings.Index(text, key)),
			fmt.Errorf("unknown key %s; the keys are %s", key, strings.Join(jsonKeys, ", ")))
	}
	end := int(decoder.InputOffset())
	if rest := strings.Trim(text[end:], " \t\n"); rest != "" {
		return nil, atOffset(end+strings.Index(text[end:], rest), errors.New("there is more after the code; a file holds one code"))
	}
	seen := map[string]bool{}
	for _, at := range jsonKey.FindAllStringSubmatchIndex(text, -1) {
		key := strings.ToLower(text[at[2]:at[3]])
		if seen[key] {
			return nil, atOffset(at[2], fmt.Errorf("the key %q is given twice", key))
		}
		seen[key] = true
	}
	return &f, nil
}

var (
	jsonKeys = []string{"version", "name", "command", "z", "replicas", "tail_biting", "partition", "lifting", "columns", "rows", "shifts", "punctured", "q", "labels"}
	jsonKey  = regexp.MustCompile(`"(\w+)"\s*:`)
)

func (f *jsonFile) coupled() (*code.Code, error) {
	for key, missing := range []bool{f.Z == nil, f.Replicas == nil, f.Partition == nil, f.Lifting == nil} {
		if missing {
			return nil, fmt.Errorf("the key %q is missing", []string{"z", "replicas", "partition", "lifting"}[key])
		}
	}
	s := code.Coupling{Z: int(*f.Z), Replicas: int(*f.Replicas), TailBiting: f.TailBiting}
	for _, row := range f.Partition {
		s.Partition = append(s.Partition, ints(row))
	}
	for _, row := range f.Lifting {
		s.Lifting = append(s.Lifting, ints(row))
	}
	return code.NewCoupled(s)
}

func (f *jsonFile) listed() (*code.Code, error) {
	z := 1
	if f.Z != nil {
		z = int(*f.Z)
	}
	shifted := f.Shifts != nil || z > 1
	if shifted && len(f.Shifts) != len(f.Rows) {
		return nil, fmt.Errorf(`"rows" has %d rows but "shifts" has %d`, len(f.Rows), len(f.Shifts))
	}
	rows := make([][]code.Circulant, len(f.Rows))
	for i, columns := range f.Rows {
		if shifted && len(f.Shifts[i]) != len(columns) {
			return nil, fmt.Errorf("rows[%d] has %d entries but shifts[%d] has %d", i, len(columns), i, len(f.Shifts[i]))
		}
		rows[i] = make([]code.Circulant, len(columns))
		for k, column := range columns {
			rows[i][k].Column = int(column)
			if shifted {
				rows[i][k].Shift = int(f.Shifts[i][k])
			}
		}
	}
	c, err := code.NewQuasiCyclic(z, int(f.Columns), rows)
	if err != nil || f.Replicas == nil {
		return c, err
	}
	return c.AsChain(int(*f.Replicas))
}

// labelled gives the code its labels, which the file lists in the order of its own rows.
func (f *jsonFile) labelled(c *code.Code) (*code.Code, error) {
	labels := make([][]int, len(f.Labels))
	for i, given := range f.Labels {
		labels[i] = ints(given)
		if i >= len(f.Rows) || len(given) != len(f.Rows[i]) {
			continue
		}
		place := map[code.Circulant]int{}
		for k, block := range c.BlockRow(i) {
			place[block] = k
		}
		for k, label := range given {
			block := code.Circulant{Column: int(f.Rows[i][k])}
			if f.Shifts != nil {
				block.Shift = int(f.Shifts[i][k])
			}
			labels[i][place[block]] = int(label)
		}
	}
	return c.WithLabels(int(*f.Q), labels)
}

func ints[T whole | int32](numbers []T) []int {
	list := make([]int, len(numbers))
	for k, number := range numbers {
		list[k] = int(number)
	}
	return list
}

// writeJSON puts each row of a matrix on a line, so that people can read it.
func writeJSON(c *code.Code) []byte {
	var members []string
	add := func(key, value string) { members = append(members, fmt.Sprintf("  %q: %s", key, value)) }
	add("version", strconv.Itoa(jsonVersion))
	if c.Name() != "" {
		add("name", jsonString(c.Name()))
	}
	if c.Command() != "" {
		add("command", jsonString(c.Command()))
	}
	add("z", strconv.Itoa(c.Z()))
	s, coupled := c.Coupling()
	if coupled && s.Parallel == nil {
		add("replicas", strconv.Itoa(s.Replicas))
		if s.TailBiting {
			add("tail_biting", "true")
		}
		add("partition", jsonMatrix(s.Partition))
		add("lifting", jsonMatrix(s.Lifting))
	} else {
		chain, _ := c.Chain()
		if chain.Replicas > 1 && replicasFound(c) != chain.Replicas {
			add("replicas", strconv.Itoa(chain.Replicas))
		}
		rows, shifts := make([][]int, c.BlockRows()), make([][]int, c.BlockRows())
		for i := range rows {
			for _, block := range c.BlockRow(i) {
				rows[i], shifts[i] = append(rows[i], block.Column), append(shifts[i], block.Shift)
			}
		}
		add("columns", strconv.Itoa(c.BlockColumns()))
		add("rows", jsonMatrix(rows))
		if c.Z() > 1 {
			add("shifts", jsonMatrix(shifts))
		}
	}
	if c.Sent() < c.N() {
		add("punctured", jsonList(c.Punctured()))
	}
	if c.Field() > 2 {
		labels := make([][]int, c.BlockRows())
		for i := range labels {
			labels[i] = c.BlockLabels(i)
		}
		add("q", strconv.Itoa(c.Field()))
		add("labels", jsonMatrix(labels))
	}
	return []byte("{\n" + strings.Join(members, ",\n") + "\n}\n")
}

// replicasFound returns the replicas that a reader would find in the code's blocks alone.
func replicasFound(c *code.Code) int {
	rows := make([][]code.Circulant, c.BlockRows())
	for i := range rows {
		rows[i] = c.BlockRow(i)
	}
	bare, _ := code.NewQuasiCyclic(c.Z(), c.BlockColumns(), rows) // they are the blocks of a code
	s, _ := bare.WithStructure().Chain()
	return s.Replicas
}

func jsonString(text string) string {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // a string always encodes
	return strings.TrimSpace(out.String())
}

func jsonList(numbers []int) string {
	return "[" + strings.ReplaceAll(strings.TrimSpace(string(appendLine(nil, numbers...))), " ", ", ") + "]"
}

func jsonMatrix(matrix [][]int) string {
	rows := make([]string, len(matrix))
	for i, row := range matrix {
		rows[i] = jsonList(row)
	}
	return "[\n    " + strings.Join(rows, ",\n    ") + "\n  ]"
}
