package simulate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/device"
	"github.com/scldpc/scldpc/host/simulate"
)

func ExampleRun() {
	c, err := codefile.Builtin("mr-gd-4-20")
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	devices, err := device.Open(ctx, device.Options{})
	if err != nil {
		log.Fatal(err)
	}
	point, err := simulate.Run(ctx, devices, c,
		channel.Channel{Kind: channel.AWGN, At: 2.5}, simulate.Options{Seed: 1, Errors: 50})
	if err != nil {
		log.Fatal(err)
	}
	if err := devices.Close(); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d errors in %d frames: FER %.2f to %.2f\n", point.FrameErrors, point.Frames, point.FERLow, point.FERHigh)
	// Output: 50 errors in 122 frames: FER 0.32 to 0.50
}
