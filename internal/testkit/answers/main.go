// Command answers runs the conformance suite on one instruction set, and prints a line for each
// case: the key under which its results are stored, and a hash of all that it gave. Any two
// machines must print the same, which is how make test-arm64 compares architectures.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/internal/engine/backend"
	"github.com/scldpc/scldpc/internal/engine/conformance"
	"github.com/scldpc/scldpc/internal/engine/cpu"
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/internal/measure/store"
)

func main() {
	simd := flag.String("simd", "go", "the instruction set")
	all := flag.Bool("all", false, "include the cases that are slow under an emulator")
	flag.Parse()
	b, err := cpu.New(1, *simd)
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range conformance.Cases() {
		if *all || c.Quick || emulatesQuickly(c.Task) {
			err = printAnswers(b, c)
		}
		if err == nil && c.Quick && modelOf(c.Task) != channel.Cells { // whose thresholds are slow to find
			err = printNearbyKeys(c)
		}
		if err != nil {
			log.Fatalf("%s: %v", c.Name, err)
		}
	}
}

func modelOf(t plan.Task) channel.Model {
	family, _ := t.Channel.Kind.Family() // an unknown one is reported by its plan
	return family.Model
}

// emulatesQuickly keeps short binary codes on the symmetric channels.
func emulatesQuickly(t plan.Task) bool {
	const longest = 6000 // bits
	return modelOf(t) == channel.Symmetric && t.Code.SymbolBits() == 1 && t.Code.N() <= longest
}

func printAnswers(b backend.Backend, c conformance.Case) error {
	p, err := plan.New(c.Task)
	if err != nil {
		return err
	}
	digest, err := c.Digest(context.Background(), b, p)
	if err != nil {
		return err
	}
	_, err = fmt.Println(store.Key(p, c.Task.Channel, ""), digest, c.Name)
	return err
}

// printNearbyKeys tries the plan's tables at more points, since a key covers them.
func printNearbyKeys(c conformance.Case) error {
	const points, step = 8, 0.94
	for range points {
		c.Task.Channel.At *= step
		p, err := plan.New(c.Task)
		if err != nil {
			return err
		}
		fmt.Println(store.Key(p, c.Task.Channel, ""), c.Name, "moved to", c.Task.Channel.At)
	}
	return nil
}
