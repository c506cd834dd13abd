// Package refine solves a model to a requested gap, splitting blocks only where that tightens the bounds.
//
// Each round solves the game of the partition, whose bounds hold for any partition. It then
// backs those bounds up state by state, and splits the blocks whose states disagree about the
// result. If no block loses more than δ in a backup, the gap is at most δ/(1-discount).
package refine

import (
	"mdpreduce/core/internal/blocks"
	"mdpreduce/core/internal/budget"
	"mdpreduce/core/internal/dd"
	"mdpreduce/core/internal/game"
	"mdpreduce/core/internal/ivi"
	"mdpreduce/core/internal/mix"
	"mdpreduce/core/internal/model"
	"mdpreduce/core/internal/symbolic"
	"mdpreduce/core/internal/table"
	"mdpreduce/core/internal/trace"
)

// Config steers a refinement.
type Config struct {
	Gap, Discount float64
	Horizon       int
	// OnRound is told of each solved partition. It must not keep the Result.
	OnRound func(*Result)
}

// Result is a partition with its bounds.
type Result struct {
	blocks.Snapshot
	Bounds *ivi.Bounds
	// Account holds the Result's memory.
	Account *budget.Account
}

type refiner struct {
	Config
	*blocks.Working
	// weight is what a loss at every step adds up to.
	weight float64
	best   *Result
}

// round is one partition as the model sees it.
type round struct {
	account *budget.Account
	circuit *mix.Circuit
	game    *game.Game
	// diagrams is by action. A label is a slot if the action's reward is constant;
	// otherwise keys holds the reward's label and the slot for it.
	diagrams []dd.Ref
	keys     [][][2]int32
}

// Run refines until the gap is met. It returns the last partition that it solved, or nil if
// a limit came before the first. If doubles cannot resolve the gap, the bounds say Coarse.
func Run(m *symbolic.Model, config Config, log *trace.Log) (*Result, budget.Limit) {
	r := &refiner{Config: config, weight: max(ivi.Weight(config.Discount, config.Horizon), 1)}
	limit := budget.Try(func() {
		blurred := m.SumRewards(r.Gap/r.weight/4, true)
		r.Working = blocks.New(m, log)
		for r.step() {
		}
		if r.best.Bounds.Coarse = r.best.Bounds.WorstGap() > r.Gap; r.best.Bounds.Coarse && blurred != "" {
			r.best.Bounds.Coarse = false
			budget.Stop(blurred)
		}
	})
	return r.best, limit
}

// step solves the partition, and reports whether it then had to split it and could.
func (r *refiner) step() bool {
	rd := &round{account: r.Model.Budget.Account()}
	defer rd.account.Close()
	r.observe(rd)
	r.solve(rd)
	r.Rebase()
	return r.best.Bounds.WorstGap() > r.Gap && r.split(rd)
}

// roots lists what a collection must keep.
func (r *refiner) roots(rd *round, more ...*dd.Ref) []*dd.Ref {
	for a := range rd.diagrams {
		more = append(more, &rd.diagrams[a])
	}
	return append(more, &r.Root)
}

// observe finds the rows of every block.
func (r *refiner) observe(rd *round) {
	m := r.Model
	scratch := m.Budget.Account()
	defer scratch.Close()
	regressor := m.NewRegressor(rd.account, len(r.List))
	draft := &game.Draft{Noise: m.Noise, RewardNoise: m.RewardNoise()}
	for a, reward := range m.Rewards {
		f := m.Mask(regressor.Regress(r.Root, a), m.Base)
		var keys [][2]int32
		if reward.Sum >= 0 {
			f, keys = pair(m, rd.account, reward.Sum, f)
		}
		rd.diagrams, rd.keys = append(rd.diagrams, f), append(rd.keys, keys)
		pairs := r.Overlay(f)
		rows := budget.Make[game.Row](scratch, len(pairs))[:0]
		for _, p := range pairs {
			if p[1] != dd.Label(dd.None) {
				row := rd.row(m, a, p[1])
				row.Block = p[0]
				rows = append(rows, row)
			}
		}
		draft.Rows = append(draft.Rows, rows)
		m.Tidy(r.roots(rd)...)
	}
	if r.Horizon != model.NoHorizon {
		final := m.Ranges(rd.account, r.Product, r.Root, len(r.List), m.Final)
		draft.FinalLow, draft.FinalHigh = final.Low, final.High
	}
	rd.circuit = regressor.Finish()
	draft.Circuit = rd.circuit
	rd.game = game.New(rd.account, draft)
}

// pair returns a diagram whose labels stand for the pairs of labels of f and g.
func pair(m *symbolic.Model, account *budget.Account, f, g dd.Ref) (dd.Ref, [][2]int32) {
	scratch := account.Account()
	defer scratch.Close()
	keys := table.NewKeys(scratch)
	both := m.Apply(m.Op(), f, g, func(f, g dd.Ref) (dd.Ref, bool) {
		if g == dd.None {
			return dd.None, true
		}
		if f >= 0 || g >= 0 {
			return 0, false
		}
		return dd.Leaf(keys.ID(dd.Label(f), dd.Label(g))), true
	})
	account.Hold(int64(8 * cap(keys.List)))
	return both, keys.List
}

// row returns what a label of an action's diagram stands for.
func (rd *round) row(m *symbolic.Model, action int, label int32) game.Row {
	reward := m.Rewards[action]
	key := [2]int32{dd.Label(reward.Sum), label}
	if reward.Sum >= 0 {
		key = rd.keys[action][label]
	}
	low, high := m.Range(reward, key[0])
	return game.Row{Slot: key[1], Low: low, High: high}
}

// solve bounds the partition's values, and keeps them if they are the best so far.
func (r *refiner) solve(rd *round) {
	q := ivi.Question{Discount: r.Discount, Horizon: r.Horizon, Tolerance: r.Gap / 32}
	if r.best != nil && r.Horizon == model.NoHorizon {
		// While the gap is wide there is no use in converging far.
		q.Tolerance = max(q.Tolerance, r.best.Bounds.Gap()/r.weight/256)
		q.Start = new([2][]float64)
		for side := range q.Start {
			values := r.best.Bounds.Side(ivi.Side(side))
			q.Start[side] = budget.Make[float64](rd.account, len(r.List))
			for b, block := range r.List {
				q.Start[side][b] = values[block.Origin]
			}
		}
	}
	result := &Result{Account: r.Model.Budget.Account()}
	defer func() { result.Account.Close() }()
	result.Snapshot = r.Snapshot(result.Account)
	result.Bounds = ivi.Solve(result.Account, rd.game, q)
	if q.Start != nil && result.Bounds.Limit == "" && q.Tolerance > max(r.Gap/32, result.Bounds.Gap()/r.weight/16) {
		// The gap has closed so far that it is now mostly that tolerance.
		q.Tolerance, q.Start = r.Gap/32, &[2][]float64{result.Bounds.Lower, result.Bounds.Upper}
		if closer := ivi.Solve(result.Account, rd.game, q); closer.Limit == "" || closer.Gap() < result.Bounds.Gap() {
			result.Bounds = closer
		} else {
			result.Bounds.Limit = closer.Limit
		}
	}
	limit := result.Bounds.Limit
	if limit == "" || r.best == nil || result.Bounds.Gap() < r.best.Bounds.Gap() {
		if r.best == nil {
			r.best = &Result{Account: r.Model.Budget.Account()}
		}
		r.best, result = result, r.best
		r.OnRound(r.best)
	}
	if limit != "" {
		budget.Stop(limit)
	}
}
