package codefile

import (
	"errors"
	"fmt"
	"slices"

	"github.com/scldpc/scldpc/host/code"
)

// rechain gives a coupled code the replicas and the ends that the options ask for.
func rechain(c *code.Code, o Options) (*code.Code, error) {
	s, isChain := c.Chain()
	_, coupled := c.Coupling()
	name := c.Name()
	if o.Replicas != 0 && o.Replicas != s.Replicas {
		s.Replicas, name = o.Replicas, fmt.Sprintf("%s-L%d", name, o.Replicas)
	}
	if o.TailBiting && !s.TailBiting {
		s.TailBiting, name = true, name+"-tb"
	}
	switch {
	case name == c.Name():
		return c, nil
	case isChain && !coupled:
		return nil, errors.New("--replicas and --tail-biting need a chain whose powers repeat, and this one's vary from replica to replica")
	case !coupled:
		return nil, errors.New("--replicas and --tail-biting need a coupled code, and this is not one")
	case c.Field() > 2 && !o.Relabel:
		return nil, errors.New("the labels would not fit another chain; give --field to label it anew")
	}
	sent, whole := sentBlocks(c)
	if !whole || !slices.Equal(sent[s.Kappa():], sent[:len(sent)-s.Kappa()]) {
		return nil, errors.New("the puncturing would not fit another chain; convert the file with --puncture none first")
	}
	c, err := code.NewCoupled(s)
	if err != nil {
		return nil, err
	}
	return withSentBlocks(c.WithName(name), slices.Repeat(sent[:s.Kappa()], s.Replicas))
}

func transposed(c *code.Code) (*code.Code, error) {
	if c.Sent() < c.N() {
		return nil, errors.New("the file punctures some columns, which --transpose would turn into rows")
	}
	z := c.Z()
	rows, labels := make([][]code.Circulant, c.BlockColumns()), make([][]int, c.BlockColumns())
	for i := range c.BlockRows() {
		rowLabels := c.BlockLabels(i)
		for k, block := range c.BlockRow(i) {
			j, mirror := block.Column, code.Circulant{Column: i, Shift: (z - block.Shift) % z}
			// The labels must follow the circulants, in order of column and then of shift.
			at := len(rows[j])
			for at > 0 && rows[j][at-1].Column == i && rows[j][at-1].Shift > mirror.Shift {
				at--
			}
			rows[j], labels[j] = slices.Insert(rows[j], at, mirror), slices.Insert(labels[j], at, rowLabels[k])
		}
	}
	mirror, err := code.NewQuasiCyclic(z, c.BlockRows(), rows)
	if err != nil {
		return nil, err
	}
	return mirror.WithName(c.Name()).WithLabels(c.Field(), labels)
}

// scaled turns circulants of size z0 into those of size z, and each shift p into ⌊p·z/z0⌋.
func scaled(c *code.Code, z0, z int) (*code.Code, error) {
	switch {
	case c.Z() != z0:
		return nil, fmt.Errorf("the matrix has z = %d, but --z0 is %d", c.Z(), z0)
	case c.Field() > 2:
		return nil, errors.New("--z0 scales binary codes only")
	case z > maxDimension:
		return nil, fmt.Errorf("--z %w", errTooLarge)
	}
	rows := make([][]code.Circulant, c.BlockRows())
	for i := range rows {
		rows[i] = c.BlockRow(i)
		for k, block := range rows[i] {
			rows[i][k].Shift = int(int64(block.Shift) * int64(z) / int64(z0))
		}
	}
	small, err := code.NewQuasiCyclic(z, c.BlockColumns(), rows)
	if err != nil {
		return nil, fmt.Errorf("with its shifts scaled, %w", err)
	}
	sent, whole := sentBlocks(c)
	if !whole {
		return nil, errors.New("the file punctures part of a block, which --z0 cannot scale")
	}
	if c.Name() != "" {
		small = small.WithName(fmt.Sprintf("%s-z%d", c.Name(), z))
	}
	return withSentBlocks(small.WithStructure(), sent)
}

// sentBlocks has 0 for each block column that is punctured and 1 for the others. It
// also reports whether only whole blocks are punctured.
func sentBlocks(c *code.Code) (sent []int, whole bool) {
	sent = slices.Repeat([]int{1}, c.BlockColumns())
	unsent := 0
	for _, bit := range c.Punctured() {
		unsent += c.Z() * sent[bit/c.Z()]
		sent[bit/c.Z()] = 0
	}
	return sent, unsent == c.N()-c.Sent()
}

// withSentBlocks punctures each block column that has a 0.
func withSentBlocks[T int | int32](c *code.Code, sent []T) (*code.Code, error) {
	var punctured []int
	for bit := range c.N() {
		if sent[bit/c.Z()] == 0 {
			punctured = append(punctured, bit)
		}
	}
	return c.WithPunctured(punctured)
}
