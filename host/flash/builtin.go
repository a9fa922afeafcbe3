package flash

import (
	_ "embed"
	"fmt"
	"math"
)

// A Builtin names a profile that needs no file.
type Builtin string

// The built-in profiles. [Builtin.Source] says where each comes from.
const (
	Illustrative Builtin = "illustrative" // four levels
	Parnell      Builtin = "parnell"      // four levels, from 0 to 30,000 cycles
	CaiTLC       Builtin = "cai-tlc"      // eight levels, at 2,000 cycles
)

// Builtins lists every built-in profile.
func Builtins() []Builtin { return []Builtin{Illustrative, Parnell, CaiTLC} }

// Source credits a profile's numbers, in words that follow "the profile is".
func (b Builtin) Source() string {
	switch b {
	case Illustrative:
		return "made up, and was measured on no device"
	case Parnell:
		return "from Table I of Parnell, Papandreou, Mittelholzer and Pozidis (GLOBECOM 2014), at an endurance of 3000 cycles"
	case CaiTLC:
		return "from Cai, Ghose, Haratsch, Luo and Mutlu (Proc. IEEE, 2017), as a public script quotes them; it was not checked against the paper"
	}
	return "unknown"
}

func (b Builtin) profile() (p *Profile, err error) {
	switch b {
	case Illustrative:
		p, err = parseProfile(illustrative)
	case Parnell:
		p = &Profile{fit: parnell}
		for x := range parnellEndurances + 1 {
			p.Wear = append(p.Wear, parnell(float64(x)*parnellEndurance))
		}
	case CaiTLC:
		p = &Profile{Wear: []Wear{caiTLC()}}
	default:
		err = fmt.Errorf("unknown built-in profile %q; the choices are %v", b, Builtins())
	}
	if err != nil {
		return nil, err
	}
	p.Name = string(b)
	return p, nil
}

//go:embed illustrative.json
var illustrative string

// IllustrativeText returns the file of the default profile. Its numbers have the
// features of a real device, but were measured on none.
func IllustrativeText() string { return illustrative }

const (
	parnellEndurance  = 3000 // P/E cycles, as Yang, Hareedy, Calderbank and Dolecek take it
	parnellEndurances = 10   // the reach of the fit
)

// parnell is the fit of "Modelling of the threshold voltage distributions of sub-20nm NAND flash memory".
func parnell(cycles float64) Wear {
	x := cycles / parnellEndurance
	lowerRate := 1 / (0.37*x + 5.13)
	misprogram := func(from, to int, slope, intercept float64) ProgrammingError {
		return ProgrammingError{from, to, math.Exp(slope*x + intercept)}
	}
	return Wear{
		Cycles: cycles,
		Levels: []Level{
			{Mu: 1.52*x - 150.81, Alpha: 1 / (1.84*x + 14.28)},
			{Mu: 12.96*math.Pow(x, 0.17) + 61.12, Sigma: 14.95, Alpha: 1 / (0.65*x + 6.36), Beta: lowerRate},
			{Mu: 11.69*math.Pow(x, 0.26) + 186.86, Sigma: 11.62, Alpha: 1 / (0.53*x + 6.48), Beta: lowerRate},
			{Mu: 6.83*math.Pow(x, 0.39) + 319.38, Beta: lowerRate},
		},
		ProgrammingErrors: []ProgrammingError{
			misprogram(0, 2, 0.87, -11.89),
			misprogram(0, 3, 1.41, -19.82),
			misprogram(1, 2, 1.63, -19.22),
			misprogram(1, 3, 0.73, -11.67),
			misprogram(2, 3, 1.50, -17.69),
		},
	}
}

// caiTLC is Gaussian levels after one day of retention.
func caiTLC() Wear {
	return Wear{Cycles: 2000, Levels: []Level{
		{Mu: -92.7, Sigma: 48.2},
		{Mu: 66.6, Sigma: 9.7},
		{Mu: 128.1, Sigma: 9.7},
		{Mu: 191.9, Sigma: 9.4},
		{Mu: 254.9, Sigma: 9.3},
		{Mu: 318.3, Sigma: 9.1},
		{Mu: 384.3, Sigma: 9.3},
		{Mu: 448.1, Sigma: 8.5},
	}}
}
