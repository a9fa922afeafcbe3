package code

import (
	"slices"
	"strings"
	"testing"
)

func TestCoupledMatrixFollowsItsFormula(t *testing.T) {
	r := seeded(5)
	for range 500 {
		s := smallCoupling(r)
		gamma, kappa, z := s.Gamma(), s.Kappa(), s.Z
		rows := make([][]int, (s.Replicas+s.Memory())*gamma*z)
		if s.TailBiting {
			rows = rows[:s.Replicas*gamma*z]
		}
		for column := range s.Replicas * kappa * z {
			replica, j := column/z/kappa, column/z%kappa
			for i := range gamma {
				if s.Partition[i][j] >= 0 {
					row := (((replica+s.Partition[i][j])*gamma+i)*z + (column%z-s.Lifting[i][j]+z)%z) % len(rows)
					rows[row] = append(rows[row], column)
				}
			}
		}
		sameMatrix(t, must(NewCoupled(s)), must(NewSparse(s.Replicas*kappa*z, rows)))
	}
}

func TestShiftsGoRight(t *testing.T) {
	c := must(NewQuasiCyclic(3, 2, [][]Circulant{{{1, 2}, {0, 1}}}))
	if got, want := allRows(c), [][]int{{1, 5}, {2, 3}, {0, 4}}; !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCodesNeverChange(t *testing.T) {
	s := Coupling{Partition: [][]int{{0, 1}}, Lifting: [][]int{{1, 2}}, Z: 3, Replicas: 2}
	c := must(NewCoupled(s))
	s.Partition[0][0] = 9
	handed, _ := c.Coupling()
	handed.Lifting[0][0] = 9
	c.BlockRow(0)[0].Shift = 9
	punctured := must(c.WithName("a").WithCommand("b").WithPunctured([]int{4, 1, 4}))

	kept, _ := c.Coupling()
	if kept.Partition[0][0] != 0 || kept.Lifting[0][0] != 1 || c.BlockRow(0)[0].Shift != 1 || c.Name() != "" || c.Sent() != 12 {
		t.Errorf("the code changed: %+v", c)
	}
	if punctured.Name() != "a" || punctured.Command() != "b" || !slices.Equal(punctured.Punctured(), []int{1, 4}) || punctured.Sent() != 10 {
		t.Errorf("the copy is %+v", punctured)
	}
}

func TestImpossibleCodesAreRefused(t *testing.T) {
	failure := func(_ *Code, err error) error { return err }
	coupled := func(partition, lifting [][]int, z, replicas int) error {
		return failure(NewCoupled(Coupling{Partition: partition, Lifting: lifting, Z: z, Replicas: replicas}))
	}
	one, pair := [][]int{{0}}, must(NewSparse(2, [][]int{{0, 1}}))
	for want, err := range map[string]error{
		"column 2 is outside":      failure(NewSparse(2, [][]int{{2}})),
		"same entry twice":         failure(NewSparse(2, [][]int{{1, 1}})),
		"at least one of each":     failure(NewSparse(2, nil)),
		"columns, which is the":    failure(NewSparse(1<<30, one)),
		"shift 3 is outside":       failure(NewQuasiCyclic(3, 1, [][]Circulant{{{0, 3}}})),
		"punctured bit 2":          failure(pair.WithPunctured([]int{2})),
		"all 2 bits are punctured": failure(pair.WithPunctured([]int{0, 1})),
		"matrix is empty":          coupled(nil, nil, 1, 1),
		"z is 0":                   coupled(one, one, 0, 1),
		"replicas is 0":            coupled(one, one, 1, 0),
		"lifting matrix has 0":     coupled(one, nil, 1, 1),
		"partition[1] has 2":       coupled([][]int{{0}, {0, 0}}, [][]int{{0}, {0}}, 1, 1),
		"partition[0][0] is -2":    coupled([][]int{{-2}}, one, 1, 1),
		"lifting[0][0] is 5":       coupled(one, [][]int{{5}}, 5, 1),
		"rows, which is the":       coupled([][]int{{1 << 23}}, one, 4, 1),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
