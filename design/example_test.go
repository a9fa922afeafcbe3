package design_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scldpc/scldpc/design"
)

func Example() {
	ctx := context.Background()
	result, err := design.New(ctx, design.Options{
		Ensemble: design.Ensemble{Gamma: 3, Kappa: 7, Memory: 5, Replicas: 100},
		Z:        13,
		Seed:     1,
	})
	if err != nil {
		log.Fatal(err)
	}
	counts, err := design.CountCycles(ctx, result.Code, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Code.N(), "bits, girth", counts.Girth)
	// Output: 9100 bits, girth 10
}

func ExampleGrade() {
	cycle, err := design.NamedObject("cycle6")
	if err != nil {
		log.Fatal(err)
	}
	d, err := design.Grade(context.Background(), design.GradeOptions{
		Ensemble: design.Ensemble{Memory: 2},
		Objects:  []design.Object{cycle},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f keeps %.4f of the candidates; uniform keeps %.4f\n", d.Shares, d.Value, d.UniformValue)
	// Output: [0.3965 0.2070 0.3965] keeps 0.1818 of the candidates; uniform keeps 0.1934
}
