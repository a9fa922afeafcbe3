package campaign_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/scldpc/scldpc/host/campaign"
	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/device"
	"github.com/scldpc/scldpc/host/simulate"
)

// Two shards, which could run on two machines, are added up.
func Example() {
	ctx := context.Background()
	folder, err := os.MkdirTemp("", "campaign")
	if err != nil {
		log.Fatal(err)
	}
	code, err := codefile.Builtin("mr-gd-4-20")
	if err != nil {
		log.Fatal(err)
	}
	devices, err := device.Open(ctx, device.Options{})
	if err != nil {
		log.Fatal(err)
	}
	files := []string{filepath.Join(folder, "0.csv"), filepath.Join(folder, "1.csv")}
	for i, file := range files {
		shard, err := campaign.Open(campaign.Options{Out: file, Shard: campaign.Shard{Index: i, Count: len(files)}})
		if err != nil {
			log.Fatal(err)
		}
		if _, err := shard.Simulate(ctx, devices, code, channel.Channel{Kind: channel.AWGN, At: 2.5}, simulate.Options{Errors: 50}); err != nil {
			log.Fatal(err)
		}
	}
	merged, err := campaign.Read(files, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(merged.Simulated[0].FrameErrors, "errors")
	_, _ = devices.Close(), os.RemoveAll(folder)
	// Output: 50 errors
}
