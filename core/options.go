package core

import "time"

// Options steers Reduce, Solve and Evaluate. The zero value asks for an exact
// answer under the default limits.
type Options struct {
	// Epsilon is the paper's ε, from 0 to 1. At 0 the partition is the minimal model.
	Epsilon *float64
	// RewardEpsilon is the same for rewards. It defaults to Epsilon.
	RewardEpsilon *float64
	// Gap makes Solve refine until upper - lower is at most this in every state.
	Gap *float64
	// Tolerance is how far both bounds together may lie outside their fixed points.
	// It defaults to 1e-6.
	Tolerance float64

	// Discount and Horizon override the model's, and NoHorizon removes its horizon.
	Discount  *float64
	Horizon   *int
	NoHorizon bool

	// Reachable keeps only the states reachable from the model's initial state.
	Reachable bool
	// Smallest searches for the smallest ε-homogeneous clustering of the minimal model.
	Smallest bool
	// OmitBMDP leaves the BMDP out of a Reduction.
	OmitBMDP bool
	// Witnesses adds the pessimistic and the optimistic MDP to a Solution.
	Witnesses bool
	// Trace records the splits and the sweeps.
	Trace bool

	// Reaching a limit ends the run with the status "limit". Zero means the default.
	MaxBlocks   int
	MaxSweeps   int
	MaxWork     int64
	MaxMemoryMB int
	Timeout     time.Duration

	// OnProgress is called as each phase begins, and now and then within it.
	OnProgress func(Progress)
}

// Progress describes a run that is under way.
type Progress struct {
	// Phase is "reach", "reduce", "refine" or "iterate".
	Phase  string
	Blocks int
	// Gap is the largest upper - lower proved so far.
	Gap float64
}
