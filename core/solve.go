package core

import (
	"context"

	"mdpreduce/core/internal/fault"
	"mdpreduce/core/internal/model"
)

// Error is the type of every error that this package returns. Its Code is
// "invalid_model", "invalid_option", "too_large", "aborted" or "engine".
type Error = fault.Error

// Problem is what Solve takes: a *Model or a *Reduction.
type Problem interface{ problem() }

func (*Model) problem()     {}
func (*Reduction) problem() {}

// Policy is what Evaluate takes: a Tree with actions as leaves, a *Solution, or ByState.
type Policy interface {
	resolve(m *model.Model) (*model.Policy, error)
}

var errPending = fault.New(fault.Engine, "", "the solver is not linked in")

// Reduce groups the states of m that behave alike within ε.
func Reduce(ctx context.Context, m *Model, o Options) (*Reduction, error) { return nil, errPending }

// Solve bounds the optimal value of every state, and gives a policy that achieves the lower bound.
func Solve(ctx context.Context, p Problem, o Options) (*Solution, error) { return nil, errPending }

// Evaluate bounds the value of following policy in every state.
func Evaluate(ctx context.Context, m *Model, policy Policy, o Options) (*Solution, error) {
	return nil, errPending
}

func (s *Solution) resolve(m *model.Model) (*model.Policy, error) { return nil, errPending }

// Describe gives each of the blocks as a formula over the model's variables.
func (p *Partition) Describe(blocks ...int) ([]Formula, error) { return nil, errPending }

// Block returns the block of a state, or -1 if it was left out as unreachable. The state
// has a value's name for each variable; an explicit model's one variable is "state".
func (p *Partition) Block(state map[string]string) (int, error) { return 0, errPending }

// Lookup returns what s says of a state at the first step, or nil if it was left out.
func (s *Solution) Lookup(state map[string]string) (*Entry, error) { return nil, errPending }

// LookupAt is Lookup for a later step of a run with a horizon.
func (s *Solution) LookupAt(state map[string]string, stepsLeft int) (*Entry, error) {
	return nil, errPending
}
