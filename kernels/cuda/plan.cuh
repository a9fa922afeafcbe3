// The structures that cross the bus. gpu/deviceplan.go has the same ones in Go.
#pragma once
#include "platform.cuh"

// A warp takes a group of checks of like degree, one to a thread, and a thread takes its
// check's edges a chunk at a time. Every check of a group has the same number of chunks. The
// edges that fill them up are padding: they lead to a spare node that is the thread's own.
constexpr u32 WARP = 32, CHUNK = 4;

template <class T, u32 N>
struct alignas(N * sizeof(T) < 16 ? N * sizeof(T) : 16) Vector {
  T values[N];
  DEVICE T &operator[](u32 k) { return values[k]; }
  DEVICE const T &operator[](u32 k) const { return values[k]; }
};

// Four holds a value for each edge of a chunk, and is moved by one instruction.
template <class T>
using Four = Vector<T, CHUNK>;

// each returns f(0), f(1) and so on. Work that is written as a series of these has independent
// instructions side by side, so that none waits for the one before.
template <u32 N = CHUNK, class F>
DEVICE auto each(F f) {
  Vector<decltype(f(0)), N> results;
#pragma unroll
  for (u32 k = 0; k < N; k++) results[k] = f(k);
  return results;
}

// copy loads or stores a vector as its elements. Were it moved as one long word, the work of
// taking that apart would wait for the load at once.
template <class T>
DEVICE void copy(T &to, const T &from) { to = from; }

template <class T, u32 N>
DEVICE void copy(Vector<T, N> &to, const Vector<T, N> &from) {
  const T *source = (const T *)__builtin_assume_aligned(from.values, alignof(Vector<T, N>));
  T *target = (T *)__builtin_assume_aligned(to.values, alignof(Vector<T, N>));
  const Vector<T, N> values = each<N>([&](u32 k) { return source[k]; });
#pragma unroll
  for (u32 k = 0; k < N; k++) target[k] = values[k];
}

enum VisitFlag : u32 { OPENS_LAYER = 1, IN_SHARED = 2, VISIT_FLAG_BITS = 2 };

// A Visit is a warp's work on a group. A tour is a warp's visits in one iteration. It has at
// least one for each layer, if only of no chunks.
struct alignas(16) Visit {
  u32 firstChunk;  // chunk c of lane i is number (firstChunk + c)·WARP + i in the table of nodes
  u32 messages;    // their place in bytes; over GF(q), in edges
  u32 shape;       // the number of chunks, above the flags
  u32 lanes;       // those that work, as a mask; a window may cut a group

  DEVICE u32 chunks() const { return shape >> VISIT_FLAG_BITS; }
};

struct Span {
  u32 start, end;
};

// A Stage is plan.Stage, with its rows as tours. A plan with no window has one.
struct Stage {
  Span active, seen, final;
  u32 rows, judged;  // the first warp's tour; the other warps' follow it
};

enum Role : u8 { PUNCTURED = 1, PINNED = 2, COUNTED = 4 };

constexpr int PINNED_INPUT = 64;
constexpr u32 SYMBOLS = 64, MOST_LEVELS = 3 * SYMBOLS, TABLE_SIZE = 64;

struct Branch {
  float predictor[2], mean, weight, bias;
};

// A Table is an array in global memory. It says so to the compiler, which a pointer cannot.
template <class T>
struct Table {
  u64 address;
  DEVICE const T *data() const { return (const T *)globalPointer(address); }
  DEVICE const T &operator[](u32 i) const { return data()[i]; }
};

struct Recording {
  Table<float> taps;  // of the dibit, the slope and the equaliser, end to end
  Table<u32> order;
  u64 track;   // in the workspace
  u32 rounds;  // 0 on any other channel
  u32 places, written, readback, samples, delay;
  float steps, limit;
  Branch branches[32];
};

enum Sampler : u32 { SMALL_ALIAS, GAUSSIANS, LINK, TABLE };

// A Link is plan.Link. It is the plan's source, and the interleaver follows it.
struct Link {
  u32 axes, axisBits, fading, places, plane;
  float spacing, gain, limit, rounder;
};

// An AliasTable is plan.Table. It is the plan's source, and is followed by its columns, the inputs
// of as many outcomes, and the order, if there is one.
struct AliasTable {
  u32 columns, places, ordered, unused;
};

struct Column {
  u64 fine;
  u32 coarse, other;
};

struct alignas(16) Plan {
  Table<Stage> stages;
  Table<u32> tours;  // tour t is visits tours[t]…tours[t+1]−1
  Table<Visit> visits;
  Table<u8> nodes;     // of each edge: u16 where posteriors are in shared memory, else u32
  Table<u8> labels;    // of each edge
  Table<u8> products;  // the field's multiplication table
  Table<u8> roles;     // of each node; but COUNTED is of each bit, also over GF(q)
  Table<u32> fixed;    // the nodes that are punctured or pinned
  Table<u8> source;    // what the sampler needs beyond this structure

  // Each block has a workspace in global memory, which starts with room for its shared memory.
  u64 workspaceBytes;
  u64 posteriors, visible;  // both in shared memory, or both in the workspace
  u64 messages, messageBytes, scratch;
  u64 received, llrs;  // a staged kernel's inputs and decisions
  u32 sharedBytes;
  u32 patience;  // the clocks after which a block parks

  u32 n, spare;  // thread i's spare node is spare + i
  u32 fixedCount, iterations, earlyStop, flooding, sampler;
  u32 key[2];
  u32 inputs, edges, stageCount, symbolBits, digitBits;
  u32 sites;  // the values that the sampler draws for a frame
  u32 width;  // the inputs that a symbol gives
  float floor, rounder;

  float scale, offset, clip;
  u32 limit;  // of int8 posteriors
  float mean, deviation;
  u32 common, rare;  // symbols; if they differ, the alias table is of the gaps between rare ones

  u64 fine[SYMBOLS];
  float levels[MOST_LEVELS];  // by symbol, its inputs
  u16 coarse[SYMBOLS];
  u8 other[SYMBOLS];
  u8 table[TABLE_SIZE];

  Recording recording;
};

struct Counters {
  u64 next;  // the first frame that no block has taken
  u64 iterations;
  u64 records;
  u64 parked;  // the blocks that have work left for another launch
};

// A Record is the end of a frame that failed, or of any frame that was given.
struct Record {
  u32 frame, iterations, bitErrors;
};
