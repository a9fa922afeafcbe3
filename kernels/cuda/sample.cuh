// The samplers of memoryless channels. These follow kernels/internal/sample.
#pragma once
#include "link.cuh"

constexpr u32 DRAWS = 8;  // of symbols, from one block of random bits

// A draw is a byte from each half of a block. Its low 6 bits pick a column of the alias table,
// and its high 10 meet the column's coarse threshold. An entry of BlockState::alias has the draw
// that ties with the threshold in its top half, and the other symbol in its bottom half.
template <class Value>
DEVICE void loadSampler(const Plan &plan) {
  BlockState &block = blockState();
  forSpan({0, SYMBOLS}, [&](u32 column) { block.alias[column] = (plan.coarse[column] * SYMBOLS + column) << 16 | plan.other[column]; });
  forSpan({0, MOST_LEVELS}, [&](u32 i) { ((Value *)block.levels)[i] = Value(plan.levels[i]); });
}

// Lookups are the symbols of N draws of a block, from the given one on.
template <u32 N>
struct Lookups {
  Vector<u32, N> columns, symbols;
  u32 ties = 0;  // a bit for each draw whose symbol takes more random bits to settle

  DEVICE Lookups(Random random, u32 first) {
    const auto draws = each<N>([&](u32 k) {
      const u32 i = first + k, low = i < 4 ? random.low : random.low >> 32, high = i < 4 ? random.high : random.high >> 32;
      return permute(low, high, 0x4040 + i % 4 * 0x1111);  // in both halves
    });
    columns = each<N>([&](u32 k) { return draws[k] % SYMBOLS; });
    const auto places = each<N>([&](u32 k) { return sharedAt<u32>(__builtin_offsetof(BlockState, alias), columns[k]); });
    const auto entries = each<N>([&](u32 k) { return *places[k]; });
    symbols = each<N>([&](u32 k) { return draws[k] < entries[k] ? columns[k] : entries[k] % SYMBOLS; });
#pragma unroll
    for (u32 k = 0; k < N; k++) ties |= (draws[k] ^ entries[k]) < 1 << 16 ? 1 << k : 0;
  }
};

// drawSymbol returns the symbol of a frame's draw, given the block that holds it.
DEVICE u32 drawSymbol(const Plan &plan, u64 frame, u32 draw, Random random) {
  const Lookups<1> lookup(random, draw % DRAWS);
  if (!lookup.ties) return lookup.symbols[0];
  const u32 column = lookup.columns[0];
  return philox<REFINE_STREAM>(plan, draw, frame).low < plan.fine[column] ? column : plan.other[column];
}

DEVICE u64 rotated(u64 bytes, u32 by) { return bytes >> 8 * by | bytes << (64 - 8 * by) % 64; }

// drawSymbols has the block's threads call put(i, value) for each input of a frame. They may
// put an input twice, and may put a vector of inputs at once.
template <class Value, class Put>
DEVICE void drawSymbols(const Plan &plan, u64 frame, Put put) {
  const Value *levels = (const Value *)blockState().levels;
  const u32 sites = plan.sites, width = plan.width;
  const u32 turn = settled(threadIdx.x) / 4 % DRAWS;  // the draw to start with, so that a warp's stores meet in no bank
#pragma unroll 1
  for (u32 first = DRAWS * threadIdx.x; first < sites; first += DRAWS * blockDim.x) {
    REGION(ON_SAMPLES);
    auto siteOf = [&](u32 k) { return first + (k + turn) % DRAWS; };
    const Random random = philox<MAIN_STREAM>(plan, first / DRAWS, frame);
    u32 unsettled = (1 << DRAWS) - 1;
    if (width == 1 && first + DRAWS <= sites) {
      const Lookups<DRAWS> lookups({rotated(random.low, turn), rotated(random.high, turn)}, 0);
      const auto values = each<DRAWS>([&](u32 k) { return levels[lookups.symbols[k]]; });
      put(each<DRAWS>(siteOf), values);
      unsettled = lookups.ties;
    }
    REGION(UNCOUNTED);
#pragma unroll 1
    for (; unsettled; unsettled &= unsettled - 1) {
      const u32 site = siteOf(lowestBit(unsettled));
      if (site >= sites) continue;
      const u32 symbol = drawSymbol(plan, frame, site, random);
#pragma unroll 1
      for (u32 i = 0; i < width && site * width + i < plan.inputs; i++) put(site * width + i, levels[symbol * width + i]);
    }
  }
}

// drawGaps does the same when the alias table is of gaps.
template <class Value, class Put>
DEVICE void drawGaps(const Plan &plan, u64 frame, Put put) {
  const Value *levels = (const Value *)blockState().levels;
  const Value common = levels[plan.common], rare = levels[plan.rare];
  const u32 n = plan.sites, length = 1024, longGap = 63, segments = (n + length - 1) / length;
  forSpan({0, n}, [&](u32 bit) { put(bit, common); });
  barrier();
  forSpan({0, segments}, [&](u32 segment) {
    const u32 end = lesser(segment * length + length, n);
    for (u32 bit = segment * length, block = segment; bit < end; block += segments) {
      Random random = philox<MAIN_STREAM>(plan, block, frame);
#pragma unroll 1
      for (u32 i = 0; i < DRAWS && bit < end; i++) {
        u32 gap = drawSymbol(plan, frame, DRAWS * block + i, random);
        bit += gap;
        if (gap != longGap && bit < end) put(bit++, rare);
      }
    }
  });
}

// drawTable does the same from an AliasTable.
template <class Value, class Put>
DEVICE void drawTable(const Plan &plan, u64 frame, Put put) {
  const AliasTable &table = *(const AliasTable *)plan.source.data();
  const Column *columns = (const Column *)(&table + 1);
  const float *inputs = (const float *)(columns + table.columns);
  const u32 *order = (const u32 *)(inputs + table.columns * plan.width);
  const u32 words = 4;  // in a block
#pragma unroll 1
  for (u32 block = threadIdx.x; block * words < plan.sites; block += blockDim.x) {
    const Random random = philox<MAIN_STREAM>(plan, block, frame);
#pragma unroll 1
    for (u32 site = block * words; site < block * words + words; site++) {
      const u32 word = (site & 2 ? random.high : random.low) >> site % 2 * 32, own = word & (table.columns - 1);
      const Column &column = columns[own];
      bool below = word < column.coarse;
      if (word == column.coarse) below = philox<REFINE_STREAM>(plan, site, frame).low < column.fine;
      const float *input = inputs + (below ? own : column.other) * plan.width;
#pragma unroll 1
      for (u32 place = site * plan.width; place < lesser(site * plan.width + plan.width, table.places); place++) {
        put(table.ordered ? order[place] : place, Value(*input++));
      }
    }
  }
}

// drawGaussians has the block's threads call put(bit, value) for each bit of a frame.
template <class Put>
DEVICE void drawGaussians(const Plan &plan, u64 frame, Put put) {
  const u32 n = plan.sites, run = PAIR_RUN;
  for (u32 index = threadIdx.x; index < (n + 2 * run - 1) / (2 * run) * (run / 2); index += blockDim.x) {
    Random random = philox<MAIN_STREAM>(plan, index, frame);
#pragma unroll 1
    for (u32 pair = 2 * index; pair < 2 * index + 2; pair++, random.low >>= 32, random.high >>= 32) {
      Pair values = drawPair(plan, frame, pair, u32(random.low), u32(random.high));
      u32 bit = firstOfPair(pair);
      if (bit < n) put(bit, values.x);
      if (bit + run < n) put(bit + run, values.y);
    }
  }
}

// draw has the block's threads call put(i, value) for each input of a frame.
template <class Value, class Put>
DEVICE void draw(const Plan &plan, u64 frame, Put put) {
  if constexpr (sizeof(Value) == sizeof(float)) {
    if (plan.sampler == GAUSSIANS) return drawGaussians(plan, frame, put);
  }
  if (plan.sampler == TABLE) return drawTable<Value>(plan, frame, put);
  if (plan.sampler == LINK) return drawLink<Value>(plan, frame, put);
  if (plan.common != plan.rare) return drawGaps<Value>(plan, frame, put);
  drawSymbols<Value>(plan, frame, put);
}
