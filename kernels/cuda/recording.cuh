// Magnetic recording, for one frame. It follows kernels/recording.go and kernels/bcjr.go.
// The threads share out the samples, and then the detector's segments.
#pragma once
#include "sample.cuh"

constexpr u32 STATES = 16, PREDICTORS = 2, SEGMENT = 128, OVERLAP = 20, LEAD = PREDICTORS + OVERLAP;
constexpr u32 SEGMENT_STEPS = SEGMENT + 2 * OVERLAP;

template <class Value>
struct Receiver {
  const Plan &plan;
  const Recording &r;
  float *written, *noise, *samples, *priors, *states;

  DEVICE Receiver(const Plan &plan, u8 *workspace) : plan(plan), r(plan.recording) {
    written = (float *)(workspace + r.track), noise = written + r.written, samples = noise + r.written + r.readback;
    priors = samples + r.samples, states = priors + r.samples;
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
  }

  DEVICE float coset(u32 place) const { return written[LEAD + r.delay + place]; }

  DEVICE float gamma(u32 pattern, const float *y) const {
    const Branch &b = r.branches[pattern];
    const float e = sub(sub(sub(y[2], mul(b.predictor[0], y[1])), mul(b.predictor[1], y[0])), b.mean);
    return expNeg(lesser(add(mul(mul(e, e), b.weight), b.bias), 27.0f));
  }

  DEVICE static float chance(float cost) { return expNeg(lesser(greater(cost, 0.0f), 20.0f)); }

  // state is a step's alpha on the way forward, and its beta on the way back.
  DEVICE float &state(u32 step, u32 s) const { return states[(step * STATES + s) * blockDim.x + threadIdx.x]; }

  template <class F>
  DEVICE void setNormalised(u32 step, F value) const {
    float sum = 0;
#pragma unroll 1
    for (u32 s = 0; s < STATES; s++) sum = add(sum, state(step, s) = value(s));
    const float inverse = quotient(1, sum);
#pragma unroll 1
    for (u32 s = 0; s < STATES; s++) state(step, s) = greater(mul(state(step, s), inverse), 1e-12f);
  }

  DEVICE void setAlike(u32 step) const {
#pragma unroll 1
    for (u32 s = 0; s < STATES; s++) state(step, s) = 1;
  }

  DEVICE void detect(Value *inputs) const {
    barrier();  // the samples and the priors are whole
    forSpan({0, (r.places + SEGMENT - 1) / SEGMENT}, [&](u32 segment) {
      const u32 first = segment * SEGMENT;
      setAlike(0);
#pragma unroll 1
      for (u32 i = 0; i < SEGMENT_STEPS; i++) {
        const float *y = samples + first + i, prior = priors[first + PREDICTORS + i], zero = chance(-prior), one = chance(prior);
        setNormalised(i + 1, [&](u32 s) {
          return mul(add(mul(state(i, s / 2), gamma(s, y)), mul(state(i, (s + STATES) / 2), gamma(s + STATES, y))), s & 1 ? one : zero);
        });
      }
      setAlike(SEGMENT_STEPS);
#pragma unroll 1
      for (u32 i = SEGMENT_STEPS - 1; i >= OVERLAP; i--) {
        const float *y = samples + first + i, prior = priors[first + PREDICTORS + i], ofZero = chance(-prior), ofOne = chance(prior);
        float zeros = 0, ones = 0;
        setNormalised(i, [&](u32 s) {
          const float zero = mul(gamma(2 * s, y), state(i + 1, 2 * s % STATES)), one = mul(gamma(2 * s + 1, y), state(i + 1, (2 * s + 1) % STATES));
          zeros = add(zeros, mul(state(i, s), zero)), ones = add(ones, mul(state(i, s), one));
          return add(mul(zero, ofZero), mul(one, ofOne));
        });
        const u32 place = first + i - OVERLAP;
        if (i >= OVERLAP + SEGMENT || place >= r.places) continue;
        float input = mul(mul(logRatio(zeros, ones), coset(place)), r.steps);
        if constexpr (sizeof(Value) < sizeof(float)) input = sub(add(greater(-r.limit, lesser(input, r.limit)), 3 << 22), 3 << 22);
        inputs[r.order[place]] = Value(input);
      }
    });
  }

  DEVICE void feed(const Value *inputs, const Value *posteriors) const {
    forSpan({0, r.places}, [&](u32 place) {
      const u32 bit = r.order[place];
      priors[LEAD + place] = quotient(mul(sub(float(posteriors[bit]), float(inputs[bit])), coset(place)), r.steps);
    });
  }
};
