package profile_test

import (
	"slices"
	"testing"

	"github.com/scldpc/scldpc/host/channel"
	"github.com/scldpc/scldpc/host/code"
	"github.com/scldpc/scldpc/host/codefile"
	"github.com/scldpc/scldpc/host/decoder"
	"github.com/scldpc/scldpc/host/device"
	"github.com/scldpc/scldpc/host/profile"
	"github.com/scldpc/scldpc/host/simulate"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func profileOf(t *testing.T, r profile.Run) *profile.Profile {
	point := must(simulate.Run(t.Context(), must(device.Open(t.Context(), device.Options{Backend: device.CPU})), r.Code, r.Channel,
		simulate.Options{Decoder: r.Decoder, Errors: 40, Profile: true}))
	wrong, binned := 0, 0
	for _, failure := range point.Profile.Failures {
		wrong += failure.A
	}
	for _, bin := range point.Profile.Weights {
		binned += bin.Count
	}
	if uint64(wrong) != point.BitErrors || binned != 40 || point.Profile.Failures[39].Frame != point.Frames-1 {
		t.Errorf("the profile %+v does not fit the run %+v", point.Profile, point)
	}
	return point.Profile
}

func TestFailuresAreOfTheKindThatTheCodeForces(t *testing.T) {
	on := func(kind channel.Kind, at float64) channel.Channel { return channel.Channel{Kind: kind, At: at} }
	repetition := must(code.NewSparse(3, [][]int{{0, 1}, {1, 2}}))
	// Three bits on the same two checks: two or more erased ones are a stopping set.
	twins := must(code.NewSparse(3, [][]int{{0, 1, 2}, {0, 1, 2}}))
	chain := must(codefile.Builtin("bsc-gd-4-24"))
	for _, c := range []struct {
		run  profile.Run
		want profile.Kind
	}{
		{profile.Run{Code: repetition, Channel: on(channel.BSC, 0.2), Decoder: decoder.Settings{Scale: 1}}, profile.Codeword},
		{profile.Run{Code: twins, Channel: on(channel.BEC, 0.95)}, profile.AbsorbingSet},
		{profile.Run{Code: chain, Channel: on(channel.BEC, 0.15)}, profile.StalledWave},
		{profile.Run{Code: chain, Channel: on(channel.BSC, 0.2), Decoder: decoder.Settings{Iterations: 4}}, profile.Unconverged},
		// Two bits that disagree across a doubled check swap sides for ever under flooding.
		{profile.Run{Code: must(code.NewSparse(2, [][]int{{0, 1}, {0, 1}})), Channel: on(channel.BSC, 0.02), Decoder: decoder.Settings{Schedule: decoder.Flooding, Scale: 1}}, profile.Oscillation},
	} {
		if kinds := profileOf(t, c.run).Kinds; kinds[c.want] < 28 {
			t.Errorf("want mostly %s, got %v", c.want, kinds)
		}
	}
}

func TestReplayGivesTheFrameAgain(t *testing.T) {
	run := profile.Run{Code: must(codefile.Builtin("mr-gd-4-20")), Channel: channel.Channel{Kind: channel.AWGN, At: 2.7}}
	rescued := 0
	for _, failure := range profileOf(t, run).Failures[:12] {
		same := must(profile.Replay(t.Context(), run, failure.Frame, run.Decoder))
		other := must(profile.Replay(t.Context(), run, failure.Frame, decoder.Settings{Rule: decoder.SumProduct}))
		if same.Failure != failure || len(same.Wrong) != 51 || !slices.Equal(same.Wrong[0], other.Wrong[0]) {
			t.Errorf("replayed %+v as %+v", failure, same.Failure)
		}
		if other.Kind == profile.Decoded {
			rescued++
		}
	}
	if rescued < 3 {
		t.Errorf("sum-product decoded only %d of min-sum's 12 failures", rescued)
	}
}
