package refine

import (
	"cmp"
	"math"
	"slices"

	"mdpreduce/core/internal/budget"
	"mdpreduce/core/internal/ivi"
	"mdpreduce/core/internal/num"
	"mdpreduce/core/internal/table"
)

// Merge joins blocks that take the same action at every step, as long as their joint bounds stay
// within gap. It returns the new block of each old one, or nil for no change, and the new bounds.
// No state's action changes and no bound tightens, so what was proved of the old partition holds of the new.
func Merge(bounds *ivi.Bounds, gap float64) (into []int32, merged *ivi.Bounds) {
	steps := bounds.Steps()
	leader, distinct := findTwins(steps)
	slices.SortFunc(distinct, func(a, b plannedBlock) int {
		switch {
		case a.plan != b.plan:
			return cmp.Compare(a.plan, b.plan)
		case a.lower != b.lower:
			return cmp.Compare(a.lower, b.lower)
		}
		return cmp.Compare(a.block, b.block)
	})
	// Taking blocks by ascending lower bound, each joins the oldest open group that it fits.
	const maxOpen = 16
	var open []group
	for _, b := range distinct {
		for len(open) > 0 && (len(open) > maxOpen || open[0].plan != b.plan || b.lower-open[0].lower > gap) {
			open = open[1:]
		}
		i := 0
		for i < len(open) && !open[i].admit(steps, b.block, gap) {
			i++
		}
		if i == len(open) {
			open = append(open, group{plannedBlock: b})
		}
		leader[b.block] = open[i].block
	}

	into = make([]int32, len(leader))
	number, count := make([]int32, len(leader)), int32(0)
	for b, l := range leader {
		if l = leader[l]; number[l] == 0 {
			count++
			number[l] = count
		}
		into[b] = number[l] - 1
	}
	for t, step := range steps {
		steps[t] = Join(step, into, int(count))
		for b, action := range step.Policy {
			if steps[t].Policy[into[b]] != action {
				return nil, bounds // two plans have one hash
			}
		}
	}
	merged = ivi.NewBounds(steps)
	merged.Limit, merged.Coarse = bounds.Limit, bounds.Coarse
	return into, merged
}

// plannedBlock is a block with a hash of its actions at all steps, and its lower bound at the first.
type plannedBlock struct {
	plan  uint64
	lower float64
	block int32
}

// findTwins gives each block the first that has the same actions and bounds, and lists those first ones.
func findTwins(steps []ivi.Step) (twin []int32, distinct []plannedBlock) {
	first := steps[len(steps)-1]
	plans, values := make([]uint64, len(first.Lower)), make([]uint64, len(first.Lower))
	fold := func(hash, word uint64) uint64 { return (hash ^ hash>>29 + word) * 0x9e3779b97f4a7c15 }
	for _, step := range steps {
		for b, action := range step.Policy {
			plans[b] = fold(plans[b], uint64(action))
		}
		upper := step.Upper[:len(step.Lower)]
		for b, lower := range step.Lower {
			values[b] = fold(fold(values[b], math.Float64bits(lower)), math.Float64bits(upper[b]))
		}
	}
	twin = make([]int32, len(plans))
	seen := table.NewKeys(budget.Unlimited().Account())
	for b, plan := range plans {
		hash := fold(values[b], plan)
		id := seen.ID(int32(hash>>32), int32(hash))
		if int(id) == len(distinct) {
			distinct = append(distinct, plannedBlock{plan, first.Lower[b], int32(b)})
		}
		twin[b] = distinct[id].block
	}
	return twin, distinct
}

// group is named for its first block. Once it has another, hull holds its bounds at each step.
type group struct {
	plannedBlock
	hull [][2]float64
}

// admit adds a block to the group, unless their bounds at some step would then be wider than gap.
func (g *group) admit(steps []ivi.Step, block int32, gap float64) bool {
	with := func(t int) [2]float64 {
		step := &steps[t]
		own := [2]float64{step.Lower[g.block], step.Upper[g.block]}
		if g.hull != nil {
			own = g.hull[t]
		}
		return [2]float64{num.Min(own[0], step.Lower[block]), num.Max(own[1], step.Upper[block])}
	}
	for t := len(steps) - 1; t >= 0; t-- {
		if both := with(t); both[1]-both[0] > gap {
			return false
		}
	}
	hull := g.hull
	if hull == nil {
		hull = make([][2]float64, len(steps))
	}
	for t := range hull {
		hull[t] = with(t)
	}
	g.hull = hull
	return true
}

// Join returns the bounds of groups of blocks, given each block's group. A group takes its last block's action.
func Join(step ivi.Step, into []int32, groups int) ivi.Step {
	lower, upper := slices.Repeat([]float64{math.Inf(1)}, groups), slices.Repeat([]float64{math.Inf(-1)}, groups)
	for b, g := range into {
		lower[g], upper[g] = num.Min(lower[g], step.Lower[b]), num.Max(upper[g], step.Upper[b])
	}
	var policy []int32
	if step.Policy != nil {
		policy = make([]int32, groups)
		for b, g := range into {
			policy[g] = step.Policy[b]
		}
	}
	return ivi.Step{StepsLeft: step.StepsLeft, Lower: lower, Upper: upper, Policy: policy}
}
