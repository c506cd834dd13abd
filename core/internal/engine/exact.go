package engine

import (
	"mdpreduce/core/internal/budget"
	"mdpreduce/core/internal/game"
	"mdpreduce/core/internal/model"
	"mdpreduce/core/internal/reduce"
	"mdpreduce/core/internal/refine"
)

const (
	// fewStates are listed outright: looking for structure among so few costs more than it saves.
	fewStates = 1 << 14
	// listWork is about the least work of listing one state under one action.
	listWork = 16 * budget.Lookup
)

// solveExactly tries the methods that can give an exact answer, the likeliest to be quick first.
// Each but the last has only a share of the limits, and refinement, which has useful bounds
// whenever it stops, is always among them.
func (r *run) solveExactly() *stage {
	m := r.diagrams
	size := 0.0
	if r.stopped(budget.Try(func() { size = m.Size() })) {
		return r.iterate(r.coarsest())
	}
	// A listing has no splits to trace.
	listable := r.listed == nil && !r.Trace && size <= float64(r.Limits().Blocks)
	if listable && size <= fewStates {
		if s := r.solveByListing(); s != nil {
			return s
		}
		listable = false
	}
	// Listing is worth a try once the other methods have cost as much as it would.
	work := int64(unlimited)
	if listable {
		work = int64(size) * int64(len(m.Rewards)) * listWork
	}
	// With a horizon, refinement has every step's values to tell apart, and seldom ends far short of the minimal model.
	if r.Model.Horizon != model.NoHorizon {
		var rounds []*reduce.Round
		var limit budget.Limit
		r.Share(work, minimalShare, func() { rounds, limit = reduce.Run(m, r.reduceConfig(), r.newLog()) })
		if limit == "" {
			return r.merged(rounds)
		}
		for _, round := range rounds {
			round.Account.Close()
		}
		m.Collect()
		if listable {
			if s := r.solveByListing(); s != nil {
				return s
			}
		}
	} else if listable {
		var result *refine.Result
		var limit budget.Limit
		if r.Share(work, 0.3, func() { result, limit = r.refine(r.Tolerance) }); limit != budget.Work && limit != budget.Time {
			return r.adopt(result, limit, r.Tolerance)
		}
		if result != nil {
			result.Account.Close()
		}
		m.Collect()
		if s := r.solveByListing(); s != nil {
			return s
		}
	}
	result, limit := r.refine(r.Tolerance)
	return r.adopt(result, limit, r.Tolerance)
}

const minimalShare = 0.4

// solveByListing returns nil if the states cannot be listed within a share of the limits.
func (r *run) solveByListing() *stage {
	var round *reduce.Round
	if r.Share(unlimited, 0.6, func() { round = reduce.List(r.diagrams, r.reduceConfig()) }) != "" {
		r.diagrams.Collect()
		return nil
	}
	return r.merged([]*reduce.Round{round})
}

// merged solves the last of the rounds. For an endless run it then joins the blocks of equal value.
func (r *run) merged(rounds []*reduce.Round) *stage {
	s, tolerance := r.settle(rounds, func(*game.Game) bool { return false }), r.Tolerance
	if r.Model.Horizon != model.NoHorizon {
		return r.iterate(s)
	}
	r.Tolerance /= 4
	s = r.iterate(s)
	r.out.Bounds.Coarse = r.out.Bounds.Coarse && r.out.Bounds.Gap() > tolerance
	r.merge(s, tolerance)
	return s
}

func (r *run) refine(gap float64) (*refine.Result, budget.Limit) {
	r.report(refining, 1)
	r.sweeps = sweepLog{}
	return refine.Run(r.diagrams, refine.Config{
		Gap: gap, Discount: r.Model.Discount, Horizon: r.Model.Horizon,
		OnRound: func(result *refine.Result) {
			r.out.Rounds++
			if r.Trace {
				r.sweeps.addRound(result)
			}
			r.progress.gap = min(r.progress.gap, result.Bounds.Gap())
			r.report(refining, len(result.List))
		},
	}, r.newLog())
}

// adopt makes the result of a refinement the answer.
func (r *run) adopt(result *refine.Result, limit budget.Limit, gap float64) *stage {
	r.diagrams.Close()
	r.diagrams = nil
	if r.stopped(limit); result == nil {
		return r.iterate(r.coarsest())
	}
	s := &stage{Snapshot: result.Snapshot}
	r.out.Bounds = result.Bounds
	r.merge(s, gap)
	return s
}

func (r *run) merge(s *stage, gap float64) {
	s.into, r.out.Bounds = refine.Merge(r.out.Bounds, gap)
	r.sweeps.join(s.into)
}
