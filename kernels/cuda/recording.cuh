// Magnetic recording, for one frame. It follows kernels/internal/receiver.
// The threads share out the samples and their branches, and then the detector's segments.
#pragma once
#include "sample.cuh"

constexpr u32 STATES = 16, PATTERNS = 2 * STATES, PREDICTORS = 2, SEGMENT = 128, OVERLAP = 20, LEAD = PREDICTORS + OVERLAP;
constexpr u32 SEGMENT_STEPS = SEGMENT + 2 * OVERLAP;

template <class Value>
struct Receiver {
  const Plan &plan;
  const Recording &r;
  float *written, *noise, *samples, *priors, *gammas, *states;

  DEVICE Receiver(const Plan &plan, u8 *workspace) : plan(plan), r(plan.recording) {
    written = (float *)(workspace + r.track), noise = written + r.written, samples = noise + r.written + r.readback;
    priors = samples + r.samples, gammas = priors + r.samples, states = gammas + u64(SEGMENT * PATTERNS) * columns();
  }

  DEVICE static float filter(float sum, const float *in, const float *taps, u32 count) {
#pragma unroll 1
    for (u32 m = 0; m < count; m++) sum = add(sum, mul(taps[m], in[m]));
    return sum;
  }

  DEVICE void read(u64 frame) const {
    forSpan({0, r.written}, [&](u32 i) {
      const Random bits = philox<DATA_STREAM>(plan, i / 128, frame);
      written[i] = (i & 64 ? bits.high : bits.low) >> i % 64 & 1 ? -1.0f : 1.0f;
    });
    drawGaussians(plan, frame, [&](u32 i, float value) { noise[i] = value; });
    barrier();
    forSpan({0, r.written - 1}, [&](u32 i) { noise[i] = mul(noise[i], mul(sub(written[i + 1], written[i]), 0.5f)); });
    barrier();
    float *readback = noise + r.written;
    const u32 dibitTaps = r.written - r.readback + 1, equaliserTaps = r.readback - r.samples + 1;
    const float *dibit = r.taps.data(), *slope = dibit + dibitTaps, *equaliser = slope + dibitTaps - 1;
    forSpan({0, r.readback}, [&](u32 i) { readback[i] = filter(filter(readback[i], written + i, dibit, dibitTaps), noise + i, slope, dibitTaps - 1); });
    barrier();
    forSpan({0, r.samples}, [&](u32 i) { samples[i] = filter(0, readback + i, equaliser, equaliserTaps), priors[i] = 0; });
    barrier();
    weigh();
  }

  // The branches' probabilities are the same in every round. They have a column for each segment,
  // and one for the last overlap, so that the detector's threads read neighbouring addresses.
  DEVICE u32 columns() const { return r.samples / SEGMENT + 1; }
  DEVICE float *gammasAt(u32 i) const { return gammas + (u64(i % SEGMENT * PATTERNS) * columns() + i / SEGMENT); }

  DEVICE void weigh() const {
    forSpan({0, SEGMENT * columns()}, [&](u32 cell) {
      const u32 i = cell % columns() * SEGMENT + cell / columns();
      if (i + PREDICTORS >= r.samples) return;
      const float earlier = samples[i], before = samples[i + 1], sample = samples[i + 2];
#pragma unroll 1
      for (u32 pattern = 0; pattern < PATTERNS; pattern++) {
        const Branch &b = r.branches[pattern];
        const float e = sub(sub(sub(sample, mul(b.predictor[0], before)), mul(b.predictor[1], earlier)), b.mean);
        gammasAt(i)[pattern * columns()] = expNeg(lesser(add(mul(mul(e, e), b.weight), b.bias), 27.0f));
      }
    });
  }

  DEVICE float coset(u32 place) const { return written[LEAD + r.delay + place]; }

  typedef Vector<float, STATES> States;

  DEVICE static float chance(float cost) { return expNeg(lesser(greater(cost, 0.0f), 20.0f)); }

  // A Step is what the detector knows at one place of the track.
  struct Step {
    const float *gammas;
    float *alphas;  // where they wait for the way back, among those of the other threads
    u32 columns, threads;
    float ofZero, ofOne;

    DEVICE float gamma(u32 pattern) const { return gammas[pattern * columns]; }
    DEVICE float &alpha(u32 s) const { return alphas[s * threads]; }
  };

  // The strides are settled here, or all their multiples would be kept in registers.
  DEVICE Step stepAt(u32 first, u32 i) const {
    const float prior = priors[first + PREDICTORS + i];
    float *const alphas = states + (i * STATES * blockDim.x + threadIdx.x);
    return {gammasAt(first + i), alphas, settled(columns()), settled(u32(blockDim.x)), chance(-prior), chance(prior)};
  }

  DEVICE static States alike() { return each<STATES>([](u32) { return 1.0f; }); }

  DEVICE static States normalised(const States &x) {
    float sum = 0;
#pragma unroll
    for (u32 s = 0; s < STATES; s++) sum = add(sum, x[s]);
    const float inverse = quotient(1, sum);
    return each<STATES>([&](u32 s) { return greater(mul(x[s], inverse), 1e-12f); });
  }

  DEVICE void give(Value *inputs, u32 place, float llr) const {
    float input = mul(mul(llr, coset(place)), r.steps);
    if constexpr (sizeof(Value) < sizeof(float)) input = sub(add(greater(-r.limit, lesser(input, r.limit)), 3 << 22), 3 << 22);
    inputs[r.order[place]] = Value(input);
  }

  // forward keeps the states in registers, as does backward. It stops at the segment's last bit.
  DEVICE void forward(u32 first) const {
    States now = alike();
#pragma unroll 1
    for (u32 i = 0; i < OVERLAP + SEGMENT; i++) {
      const Step step = stepAt(first, i);
      States next;
#pragma unroll
      for (u32 s = 0; s < STATES; s++) {
        step.alpha(s) = now[s];
        const float arriving = add(mul(now[s / 2], step.gamma(s)), mul(now[(s + STATES) / 2], step.gamma(s + STATES)));
        next[s] = mul(arriving, s & 1 ? step.ofOne : step.ofZero);
      }
      now = normalised(next);
    }
  }

  DEVICE void backward(u32 first, Value *inputs) const {
    States now = alike();
#pragma unroll 1
    for (u32 i = SEGMENT_STEPS - 1; i >= OVERLAP; i--) {
      const Step step = stepAt(first, i);
      const u32 place = first + i - OVERLAP;
      const bool wanted = i < OVERLAP + SEGMENT && place < r.places;
      float zeros = 0, ones = 0;
      States next;
#pragma unroll
      for (u32 s = 0; s < STATES; s++) {
        const float zero = mul(step.gamma(2 * s), now[2 * s % STATES]), one = mul(step.gamma(2 * s + 1), now[(2 * s + 1) % STATES]);
        const float behind = wanted ? step.alpha(s) : 0;
        zeros = add(zeros, mul(behind, zero));
        ones = add(ones, mul(behind, one));
        next[s] = add(mul(zero, step.ofZero), mul(one, step.ofOne));
      }
      now = normalised(next);
      if (wanted) give(inputs, place, logRatio(zeros, ones));
    }
  }

  DEVICE void detect(Value *inputs) const {
    barrier();  // the samples and the priors are whole
#pragma unroll 1
    for (u32 first = threadIdx.x * SEGMENT; first < r.places; first += blockDim.x * SEGMENT) {
      forward(first);
      backward(first, inputs);
    }
  }

  DEVICE void feed(const Value *inputs, const Value *posteriors) const {
    forSpan({0, r.places}, [&](u32 place) {
      const u32 bit = r.order[place];
      priors[LEAD + place] = quotient(mul(sub(float(posteriors[bit]), float(inputs[bit])), coset(place)), r.steps);
    });
  }
};
