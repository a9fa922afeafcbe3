//go:build cuda

package gpu

import (
	"github.com/scldpc/scldpc/internal/engine/plan"
	"github.com/scldpc/scldpc/internal/engine/recording"
)

// These are the structures and constants of kernels/cuda, most of them in plan.cuh.

const (
	warp            = 32
	chunkEdges      = 4
	chunksAhead     = 2  // a thread may read so many that its check does not have
	nodesAtOnce     = 16 // when a thread tests for the all-zero word
	blockStateBytes = 3840
	stackedWords    = 5
	fewHeld         = 3
	mostLevels      = plan.MostCellInputs * plan.Symbols
)

// The flags of a visit.
const (
	opensLayer    = 1
	inShared      = 2
	visitFlagBits = 2
)

// The roles of a node.
const (
	punctured = 1 << iota
	pinned
	counted
)

// The samplers.
const (
	smallAlias = iota
	gaussians
	link
	aliasTable
)

type deviceLink struct {
	axes, axisBits, fading, places, plane uint32
	spacing, gain, limit, rounder         float32
}

type deviceAliasTable struct{ columns, places, ordered, _ uint32 }

type deviceColumn struct {
	fine          uint64
	coarse, other uint32
}

type visit struct{ firstChunk, messages, shape, lanes uint32 }

type deviceStage struct {
	active, seen, final plan.Span
	rows, judged        uint32
}

// A table is the address of an array on the card.
type table uint64

type devicePlan struct {
	stages, tours, visits   table
	nodes, labels, products table
	roles, fixed, source    table

	workspaceBytes                  uint64
	posteriors, visible             uint64
	messages, messageBytes, scratch uint64
	received, llrs                  uint64
	sharedBytes, patience           uint32

	n, spare                                             uint32
	fixedCount, iterations, earlyStop, flooding, sampler uint32
	key                                                  [2]uint32
	inputs, edges, stageCount, symbolBits, digitBits     uint32
	sites, width                                         uint32
	floor, rounder                                       float32

	scale, offset, clip float32
	limit               uint32
	mean, deviation     float32
	common, rare        uint32

	fine   [plan.Symbols]uint64
	levels [mostLevels]float32
	coarse [plan.Symbols]uint16
	other  [plan.Symbols]uint8
	table  [plan.TableSize]int8

	recording deviceRecording
}

type deviceRecording struct {
	taps, order                                       table
	track                                             uint64
	rounds, places, written, readback, samples, delay uint32
	steps, limit                                      float32
	branches                                          [recording.Patterns]recording.Branch
}

type counters struct{ next, iterations, records, parked uint64 }

type record struct{ frame, iterations, bitErrors uint32 }
