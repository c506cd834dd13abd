package refine

import (
	"cmp"
	"math"
	"os"
	"slices"
	"strconv"

	"mdpreduce/core/internal/budget"
	"mdpreduce/core/internal/dd"
	"mdpreduce/core/internal/ivi"
	"mdpreduce/core/internal/model"
	"mdpreduce/core/internal/table"
	"mdpreduce/core/internal/trace"
)

func env(name string, d float64) float64 {
	if x, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return x
	}
	return d
}

// backup is one backup of one bound, by which blocks may be split.
type backup struct {
	// v is the bound backed up. It is nil for the final reward, which is no backup.
	v []float64
	// loss is by block, and 0 where the block's own gap is met.
	loss []float64
}

// split divides the blocks that lose most. It reports false if rounding hides what is lost.
func (r *refiner) split(rd *round) bool {
	var backups []backup
	sides := [][]ivi.Side{{ivi.Lower}, {ivi.Upper}, {ivi.Lower, ivi.Upper}}[int(env("SIDES", 2))]
	for _, side := range sides {
		backups = append(backups, r.lossiest(rd, side)...)
	}
	worst := 0.0
	for _, b := range backups {
		worst = max(worst, slices.Max(b.loss))
	}
	// Below this, differences in value are rounding error.
	bounds, shape := r.best.Bounds, rd.game.Shape()
	floor := float64((shape.Noise+0x1p-48)*max(-slices.Min(bounds.Lower), slices.Max(bounds.Upper))) + shape.RewardNoise
	if worst <= 2*floor {
		return false
	}
	enough := r.Gap / r.weight * env("EN", 0.9)
	width := max(min(worst/2, max(enough, worst/env("K", 8))), floor)
	changed, full := false, false
	for _, b := range backups {
		if slices.Max(b.loss) > width {
			c, f := r.splitBy(rd, b, width)
			changed, full = changed || c, full || f
		}
	}
	if full && !changed {
		budget.Stop(budget.Blocks)
	}
	return changed
}

// lossiest returns the backups of one side that are most worth splitting by. An endless run has
// just one. With a horizon, each block votes for the step at which it loses most.
func (r *refiner) lossiest(rd *round, side ivi.Side) []backup {
	steps := r.best.Bounds.Steps()
	n := len(r.List)
	measure := func(t int, loss []float64) backup {
		b := backup{loss: loss}
		rd.account.Spend(rd.game.Shape().Cost)
		switch {
		case r.Horizon == model.NoHorizon:
			b.v = steps[t].Side(side)
		case t > 0:
			b.v = steps[t-1].Side(side)
		}
		if b.v != nil {
			rd.game.Loss(r.Discount, b.v, loss)
		}
		for block := range loss {
			gap := steps[t].Upper[block] - steps[t].Lower[block]
			if b.v == nil {
				loss[block] = gap
			} else if r.Horizon == model.NoHorizon && gap <= r.Gap {
				loss[block] = 0
			}
		}
		return b
	}
	if len(steps) == 1 {
		return []backup{measure(0, budget.Make[float64](rd.account, n))}
	}
	loss, most, at := budget.Make[float64](rd.account, n), budget.Make[float64](rd.account, n), budget.Make[int32](rd.account, n)
	for t := range steps {
		for block, lost := range measure(t, loss).loss {
			if lost >= most[block] {
				most[block], at[block] = lost, int32(t)
			}
		}
	}
	votes := make([]float64, len(steps))
	for block, t := range at {
		votes[t] += most[block]
	}
	var chosen []backup
	for range int(env("STEPS", 2)) {
		if t := slices.Index(votes, slices.Max(votes)); votes[t] > 0 {
			votes[t] = 0
			chosen = append(chosen, measure(t, budget.Make[float64](rd.account, n)))
		}
	}
	return chosen
}

// splitBy divides each block that loses more than width into pieces whose states have backed-up
// values in one cell of that width, and the same best action. It reports whether it
// split any, and whether it left any whole for want of blocks.
func (r *refiner) splitBy(rd *round, b backup, width float64) (changed, full bool) {
	m := r.Model
	account := m.Budget.Account()
	defer account.Close()
	f, cells := r.bestCells(rd, account, b, width)
	pairs := r.Overlay(f)
	first, members := r.ByBlock(account)

	order := make([]int32, len(r.List))
	for block := range order {
		order[block] = int32(block)
	}
	room := m.Limits().Blocks - len(r.List)
	if len(pairs)-len(r.List) > room {
		slices.SortStableFunc(order, func(x, y int32) int { return cmp.Compare(b.loss[r.List[y].Origin], b.loss[r.List[x].Origin]) })
	}
	pieces := r.NewPieces(account)
	why := trace.Reason{Cause: trace.Value, Action: trace.Unrecorded, Against: trace.Unrecorded}
	for _, block := range order {
		own, traced := members[first[block]:first[block+1]], r.List[block].Traced
		if len(own) == 1 || len(own)-1 > room {
			full = full || len(own) > 1
			pieces.Add(own, traced)
			continue
		}
		room -= len(own) - 1
		ranges := make([][2]float64, len(own))
		for k, i := range own {
			low := float64(cells[pairs[i][1]] * width)
			ranges[k] = [2]float64{low, low + width}
		}
		piece := r.Log.Record(traced, why, ranges)
		for k := range own {
			pieces.Add(own[k:k+1], piece(k))
		}
	}
	changed = r.Split(pieces)
	m.Tidy(r.roots(rd)...)
	return changed, full
}

// bestCells returns a diagram over the blocks that lose more than width. Its labels stand for
// the highest cell that any action's value falls in, with the first action to get there.
func (r *refiner) bestCells(rd *round, account *budget.Account, b backup, width float64) (best dd.Ref, cells []float64) {
	m := r.Model
	numbers, labels := table.NewNumbers(account), table.NewKeys(account)
	label := func(value float64, action int) int32 {
		cell := math.Floor(value / width)
		id := labels.ID(numbers.ID(cell), int32(action))
		if int(id) == len(cells) {
			cells = budget.Append(account, cells, cell)
		}
		return id
	}
	chosen := m.Subset(r.Root, func(block int32) bool { return b.loss[r.List[block].Origin] > width })
	if b.v == nil {
		best = m.Map(m.Mask(m.Final.Sum, chosen), func(l int32) int32 {
			low, _ := m.Range(m.Final, l)
			return label(low, 0)
		})
		return best, cells
	}
	slots := budget.Make[float64](account, rd.circuit.Slots())
	rd.circuit.Expect(slots, b.v)
	best = dd.None
	higher := func(f, g dd.Ref) (dd.Ref, bool) {
		switch {
		case f == dd.None:
			return g, true
		case g == dd.None:
			return f, true
		case f >= 0 || g >= 0:
			return 0, false
		case cells[dd.Label(g)] > cells[dd.Label(f)]:
			return g, true
		}
		return f, true
	}
	op := m.Op()
	for a := range rd.diagrams {
		values := m.Map(m.Mask(rd.diagrams[a], chosen), func(l int32) int32 {
			row := rd.row(m, a, l)
			return label(row.Low+float64(r.Discount*slots[row.Slot]), a)
		})
		best = m.Apply(op, best, values, higher)
		m.Tidy(r.roots(rd, &best, &chosen)...)
	}
	return best, cells
}
