// Package tanner holds a Tanner graph as adjacency lists, and judges small sets of its
// variable nodes.
package tanner

import "slices"

// A Graph lists each node's neighbours. Goroutines may share one.
type Graph struct {
	Checks    [][]int32 // of each variable
	Variables [][]int32 // of each check
}

// New returns the graph of n variables and m checks, given the variables of each check.
func New(n, m int, row func(check int) []int) *Graph {
	g := &Graph{Checks: make([][]int32, n), Variables: make([][]int32, m)}
	degrees, ends := make([]int, n), make([]int, m+1)
	var store []int32
	for check := range m {
		for _, v := range row(check) {
			store = append(store, int32(v))
			degrees[v]++
		}
		ends[check+1] = len(store)
	}
	room := make([]int32, len(store))
	for v, degree := range degrees {
		g.Checks[v], room = room[:0:degree], room[degree:]
	}
	for check := range m {
		g.Variables[check] = slices.Clip(store[ends[check]:ends[check+1]])
		for _, v := range g.Variables[check] {
			g.Checks[v] = append(g.Checks[v], int32(check))
		}
	}
	return g
}

// A Shape is the (a, b) of a set: its nodes, and the checks that it leaves unsatisfied.
// It is absorbing if each node has more satisfied checks than unsatisfied ones, or if b is 0.
type Shape struct {
	A, B      int
	Absorbing bool
}
