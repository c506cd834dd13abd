package refine

import (
	"cmp"
	"slices"

	"mdpreduce/core/internal/budget"
	"mdpreduce/core/internal/ivi"
	"mdpreduce/core/internal/table"
)

// Merge joins blocks that take the same action at every step, as long as their joint bounds stay
// within gap. It returns the new block of each old one, and the new bounds. No state's action
// changes and no bound tightens, so what was proved of the old partition holds of the new.
func Merge(bounds *ivi.Bounds, gap float64) (into []int32, merged *ivi.Bounds) {
	steps, n := bounds.Steps(), len(bounds.Lower)
	plans := table.NewTuples(budget.Unlimited().Account())
	plan, order := make([]int32, n), make([]int32, n)
	var actions []int32
	for b := range n {
		actions = actions[:0]
		for t := range steps {
			if steps[t].Policy != nil {
				actions = append(actions, steps[t].Policy[b])
			}
		}
		plan[b], _ = plans.ID(actions)
		order[b] = int32(b)
	}
	slices.SortFunc(order, func(a, b int32) int {
		if plan[a] != plan[b] {
			return cmp.Compare(plan[a], plan[b])
		}
		return cmp.Or(cmp.Compare(bounds.Lower[a], bounds.Lower[b]), cmp.Compare(a, b))
	})

	// Taking blocks by ascending lower bound, each joins the oldest open group that it fits.
	type group struct {
		first     int32
		low, high []float64
	}
	fits := func(g group, b int32) bool {
		for t := len(steps) - 1; t >= 0; t-- {
			if max(g.high[t], steps[t].Upper[b])-min(g.low[t], steps[t].Lower[b]) > gap {
				return false
			}
		}
		return true
	}
	const maxOpen = 16
	var open []group
	leader := make([]int32, n)
	for _, b := range order {
		for len(open) > 0 && (len(open) > maxOpen || plan[open[0].first] != plan[b] || bounds.Lower[b]-bounds.Lower[open[0].first] > gap) {
			open = open[1:]
		}
		i := slices.IndexFunc(open, func(g group) bool { return fits(g, b) })
		fresh := i < 0
		if fresh {
			i, open = len(open), append(open, group{b, make([]float64, len(steps)), make([]float64, len(steps))})
		}
		g := open[i]
		for t := range steps {
			if low := steps[t].Lower[b]; fresh || low < g.low[t] {
				g.low[t] = low
			}
			if high := steps[t].Upper[b]; fresh || high > g.high[t] {
				g.high[t] = high
			}
		}
		leader[b] = g.first
	}

	into = make([]int32, n)
	number, count := make([]int32, n), int32(0)
	for b, l := range leader {
		if number[l] == 0 {
			count++
			number[l] = count
		}
		into[b] = number[l] - 1
	}
	for t := range steps {
		steps[t] = Join(steps[t], into, int(count))
	}
	merged = ivi.NewBounds(steps)
	merged.Limit, merged.Coarse = bounds.Limit, bounds.Coarse
	return into, merged
}

// Join returns the bounds of groups of blocks, given each block's group.
func Join(step ivi.Step, into []int32, groups int) ivi.Step {
	out := ivi.Step{StepsLeft: step.StepsLeft, Lower: make([]float64, groups), Upper: make([]float64, groups)}
	if step.Policy != nil {
		out.Policy = make([]int32, groups)
	}
	seen := make([]bool, groups)
	for b, g := range into {
		if !seen[g] || step.Lower[b] < out.Lower[g] {
			out.Lower[g] = step.Lower[b]
		}
		if !seen[g] || step.Upper[b] > out.Upper[g] {
			out.Upper[g] = step.Upper[b]
		}
		if seen[g] = true; step.Policy != nil {
			out.Policy[g] = step.Policy[b]
		}
	}
	return out
}
