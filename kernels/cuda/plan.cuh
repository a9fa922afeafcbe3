// The structures that cross the bus. gpu/tables.go has the same ones in Go.
#pragma once
#include "platform.cuh"

// Checks are stored by warps: edge k of a check is at first + k·WARP in the arrays
// of bits and of messages, so the threads of a warp read neighbouring addresses.
constexpr u32 WARP = 32;
constexpr u32 MAX_THREADS = 512;

struct alignas(8) Check {
  u32 first, degree;
};

enum Role : u8 { PUNCTURED = 1, PINNED = 2, COUNTED = 4 };

// An Offset is a place in a block's shared memory if IN_SHARED is set, and otherwise
// in its part of the workspace.
typedef u64 Offset;
constexpr Offset IN_SHARED = 1ull << 63;

struct Branch {
  float predictor[2], mean, weight, bias;
};

struct Recording {
  const float *taps;  // of the dibit, the slope and the equaliser, end to end
  const u32 *order;
  Offset track;
  u32 rounds;  // 0 on any other channel
  u32 places, written, readback, samples, delay;
  float steps, limit;
  Branch branches[32];
};

struct Plan {
  const u32 *layers;  // layer l is checks layers[l]…layers[l+1]−1
  const Check *checks;
  const void *bits;  // of each edge: u16 where posteriors are in shared memory, else u32
  const u8 *roles;   // of each node; but COUNTED is of each bit, also over GF(q)
  const u32 *stages;
  const u8 *labels;    // of each edge
  const u8 *products;  // the field's multiplication table

  u64 workspaceBytes;  // for each block
  Offset messages, visible, scratch;
  Offset received, llrs;  // a staged kernel's inputs and decisions

  u32 n, layerCount, iterations, earlyStop, flooding, gaussian;
  u32 key[2];
  u32 inputs, edges, stageCount, symbolBits, digitBits;
  u32 sites;  // the values that the sampler draws for a frame
  u64 width;  // the inputs that a symbol gives
  float floor, rounder;

  float scale, offset, clip;
  u32 limit;  // of int8 posteriors
  float mean, deviation;
  u32 common, rare;  // symbols; if they differ, the alias table is of the gaps between rare ones

  u64 fine[64];
  float levels[64 * 3];  // by symbol, its inputs
  u16 coarse[64];
  u8 other[64];
  u8 table[64];

  Recording recording;
};

struct Counters {
  u64 next;  // the first frame that no block has taken
  u64 iterations;
  u64 records;
};

// A Record is the end of a frame that failed, or of any frame that was given.
struct Record {
  u32 frame, iterations, bitErrors;
};

struct Span {
  u32 start, end;
};

// forSpan has the block's threads share out a span.
template <class F>
DEVICE void forSpan(Span span, F f) {
#pragma unroll 1
  for (u32 i = span.start + threadIdx.x; i < span.end; i += blockDim.x) f(i);
}

// Shared memory starts with this, and then has the posteriors if they fit.
struct alignas(16) BlockState {
  u64 taken;
  u32 wrong;
};
