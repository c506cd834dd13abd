package refine

import (
	"math"
	"slices"

	"mdpreduce/core/internal/budget"
	"mdpreduce/core/internal/ivi"
	"mdpreduce/core/internal/table"
)

// joinTwins makes one block of those that have the same bounds and action at every step.
// It returns the new block of each old one, and the new steps.
func joinTwins(steps []ivi.Step) (into []int32, joined []ivi.Step) {
	twins := twins{first: make([]int32, len(steps[0].Lower)), seen: table.NewPairs(budget.Unlimited().Account())}
	for t := range slices.Backward(steps) {
		twins.split(&steps[t])
	}
	into, firsts := renumber(twins.first)
	joined = make([]ivi.Step, len(steps))
	for t, step := range steps {
		joined[t] = ivi.Step{StepsLeft: step.StepsLeft, Lower: pick(step.Lower, firsts), Upper: pick(step.Upper, firsts), Policy: pick(step.Policy, firsts)}
	}
	return into, joined
}

// twins names, for each block, the first that has agreed with it so far.
type twins struct {
	first []int32
	seen  *table.Pairs
}

// split parts the twins that differ at a step. Most steps part none, and cost one comparison a block.
func (w *twins) split(step *ivi.Step) {
	lower, upper, policy := step.Lower[:len(w.first)], step.Upper[:len(w.first)], step.Policy
	agree := func(a, b int32) bool {
		return lower[a] == lower[b] && upper[a] == upper[b] && (policy == nil || policy[a] == policy[b])
	}
	w.seen.Reset()
	for b, old := range w.first {
		if agree(int32(b), old) {
			continue
		}
		hash := fold(fold(0, math.Float64bits(lower[b])), math.Float64bits(upper[b]))
		if policy != nil {
			hash = fold(hash, uint64(policy[b]))
		}
		w.first[b] = int32(b)
		if other, ok := w.seen.Get(old, int32(hash>>32)); !ok {
			w.seen.Put(old, int32(hash>>32), int32(b))
		} else if agree(int32(b), other) {
			w.first[b] = other
		}
	}
}

func fold(hash, word uint64) uint64 { return (hash ^ hash>>29 + word) * 0x9e3779b97f4a7c15 }

// renumber numbers groups in order of appearance, given a member that stands for each block's
// group. It also lists each group's first block.
func renumber(leader []int32) (into, firsts []int32) {
	into = make([]int32, len(leader))
	number := make([]int32, len(leader))
	for b, l := range leader {
		if number[l] == 0 {
			firsts = append(firsts, int32(b))
			number[l] = int32(len(firsts))
		}
		into[b] = number[l] - 1
	}
	return into, firsts
}

// pick returns the items at the given indexes, or nil from nil.
func pick[T any](items []T, indexes []int32) []T {
	if items == nil || len(indexes) == len(items) {
		return items
	}
	picked := make([]T, len(indexes))
	for i, index := range indexes {
		picked[i] = items[index]
	}
	return picked
}
