// Package model holds checked models with every name resolved to an index.
// Readers produce these values, and the solver trusts them.
package model

// Model is a factored or an explicit MDP: exactly one of the two fields is set.
type Model struct {
	Name, Description string
	Factored          *Factored
	Explicit          *Explicit

	// Discount is NaN where the source gives none.
	Discount float64
	// Horizon is NoHorizon for an endless run.
	Horizon int
	// DiscountLine and DiscountColumn place the discount in the source, or are 0.
	DiscountLine, DiscountColumn int

	Warnings []string
}

// NoHorizon is the Horizon of an endless run.
const NoHorizon = -1

// Policy assigns a class to every state, and an action to every class.
type Policy struct {
	// Tree has a class in each leaf's Value. It is set for a factored model.
	Tree *Tree
	// ByState has a class for each state. It is set for an explicit model.
	ByState []int32
	// Stages is nil when the classes are the actions themselves. Otherwise the
	// policy depends on the steps left, and the stages ascend by StepsLeft.
	Stages []Stage
}

// NoClass marks the states for which a Policy gives no action.
const NoClass = -1

// Stage gives each class its action while at most StepsLeft steps remain.
type Stage struct {
	StepsLeft int
	Action    []int32
}
