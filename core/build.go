package core

import (
	"errors"
	"maps"
	"slices"
	"strings"
)

// Factored describes a factored model in code, field for field as its JSON form does.
type Factored struct {
	Name     string
	Discount float64
	// Horizon is nil for an endless run.
	Horizon   *int
	Variables []Variable
	// Next gives, by variable, the trees that hold unless an action has its own.
	// A variable with no tree keeps its value.
	Next                map[string]Tree
	Reward, FinalReward Tree
	Actions             []Action
	// Initial is nil, or has a value for each variable: for a boolean, "false" or "true".
	Initial map[string]string
}

// Variable is a state variable. With no Values it is a boolean.
type Variable struct {
	Name   string
	Values []string
}

// Action is an action of a factored model. Its Reward adds to the model's.
type Action struct {
	Name   string
	Next   map[string]Tree
	Reward Tree
}

// Build checks the description and makes its model. The Path of an error is as in the JSON form.
func (f Factored) Build() (*Model, error) {
	fields := []fragment{
		field("variables", listJSON(f.Variables, Variable.json)),
		field("next", mapJSON(f.Next, Tree.json)),
		field("reward", f.Reward.json()),
		field("finalReward", f.FinalReward.json()),
		field("actions", listJSON(f.Actions, Action.json)),
	}
	if f.Initial != nil {
		fields = append(fields, field("initial", mapJSON(f.Initial, stringJSON)))
	}
	return build(f.Name, f.Discount, f.Horizon, fields)
}

func (v Variable) json() fragment {
	if len(v.Values) == 0 {
		return stringJSON(v.Name)
	}
	return objectJSON(field("name", stringJSON(v.Name)), field("values", listJSON(v.Values, stringJSON)))
}

func (a Action) json() fragment {
	return objectJSON(field("name", stringJSON(a.Name)), field("next", mapJSON(a.Next, Tree.json)), field("reward", a.Reward.json()))
}

// Explicit describes a model over listed states in code, exact or with intervals.
type Explicit struct {
	Name     string
	Discount float64
	// Horizon is nil for an endless run.
	Horizon         *int
	States, Actions []string
	// An action with no transition from a state is not available there.
	Transitions []Transition
	// Rewards that apply to the same state and action add up.
	Rewards []Reward
	// FinalReward is by state, and 0 for those left out.
	FinalReward map[string]Interval
	// Initial is a state, or empty.
	Initial string
}

// Interval is the range of a probability or a reward.
type Interval struct{ Low, High float64 }

// Exactly is the Interval that holds x alone.
func Exactly(x float64) Interval { return Interval{x, x} }

// Transition gives the probability that Action leads From one state To another.
type Transition struct {
	From, Action, To string
	P                Interval
}

// Reward is earned by taking Action in State. An empty Action means every action.
type Reward struct {
	State, Action string
	R             Interval
}

// Build checks the description and makes its model. The Path of an error is as in the JSON form.
func (e Explicit) Build() (*Model, error) {
	var final []fragment
	for _, state := range slices.Sorted(maps.Keys(e.FinalReward)) {
		final = append(final, e.FinalReward[state].row(stringJSON(state)))
	}
	fields := []fragment{
		field("states", listJSON(e.States, stringJSON)),
		field("actions", listJSON(e.Actions, stringJSON)),
		field("transitions", listJSON(e.Transitions, Transition.json)),
		field("rewards", listJSON(e.Rewards, Reward.json)),
		field("finalReward", rowJSON(final...)),
	}
	if e.Initial != "" {
		fields = append(fields, field("initial", stringJSON(e.Initial)))
	}
	return build(e.Name, e.Discount, e.Horizon, fields)
}

func (i Interval) row(names ...fragment) fragment {
	if names = append(names, numberJSON(i.Low)); numberJSON(i.High) != numberJSON(i.Low) {
		names = append(names, numberJSON(i.High))
	}
	return rowJSON(names...)
}

func (t Transition) json() fragment {
	return t.P.row(stringJSON(t.From), stringJSON(t.Action), stringJSON(t.To))
}

func (r Reward) json() fragment {
	if r.Action == "" {
		return r.R.row(stringJSON(r.State), "null")
	}
	return r.R.row(stringJSON(r.State), stringJSON(r.Action))
}

func build(name string, discount float64, horizon *int, fields []fragment) (*Model, error) {
	fields = append(fields, field("name", stringJSON(name)), field("discount", numberJSON(discount)))
	if horizon != nil {
		fields = append(fields, field("horizon", numberJSON(float64(*horizon))))
	}
	text := objectJSON(fields...)
	if text == oversize {
		return nil, errOversize()
	}
	m, err := Parse([]byte(text))
	if err != nil {
		return nil, withoutPosition(err)
	}
	m.data.DiscountLine, m.data.DiscountColumn = 0, 0
	for i, warning := range m.data.Warnings {
		_, m.data.Warnings[i], _ = strings.Cut(warning, ": ")
	}
	return m, nil
}

// withoutPosition drops the lines and columns of an error in a text that the user never saw.
func withoutPosition(err error) error {
	if first, ok := errors.AsType[*Error](err); ok {
		for _, e := range append([]*Error{first}, first.More...) {
			e.Line, e.Column = 0, 0
		}
	}
	return err
}
