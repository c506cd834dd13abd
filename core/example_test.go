package core_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"mdpreduce/core"
)

// pump earns 1 a step while it works. It fails a little more often in frost, and the moon does not matter.
func pump() *core.Model {
	model, err := core.Factored{
		Discount:  0.9,
		Variables: []core.Variable{{Name: "works"}, {Name: "frost"}, {Name: "moon", Values: []string{"new", "half", "full"}}},
		Next: map[string]core.Tree{
			"frost": core.Number(0.5),
			"moon":  core.Dist(map[string]float64{"new": 0.25, "half": 0.5, "full": 0.25}),
		},
		Reward: core.If("works", core.Number(1), core.Number(0)),
		Actions: []core.Action{
			{Name: "run", Next: map[string]core.Tree{
				"works": core.If("works", core.If("frost", core.Number(0.88), core.Number(0.92)), core.Number(0)),
			}},
			{Name: "mend", Reward: core.Number(-0.5), Next: map[string]core.Tree{"works": core.Number(1)}},
		},
		Initial: map[string]string{"works": "true", "frost": "false", "moon": "new"},
	}.Build()
	if err != nil {
		log.Fatal(err)
	}
	return model
}

func Example() {
	// Running earns 1 and breaks the machine one time in ten. Mending costs 0.5.
	model, err := core.Factored{
		Discount:  0.9,
		Variables: []core.Variable{{Name: "works"}},
		Reward:    core.If("works", core.Number(1), core.Number(0)),
		Actions: []core.Action{
			{Name: "run", Next: map[string]core.Tree{"works": core.If("works", core.Number(0.9), core.Number(0))}},
			{Name: "mend", Reward: core.Number(-0.5), Next: map[string]core.Tree{"works": core.Number(1)}},
		},
	}.Build()
	if err != nil {
		log.Fatal(err)
	}
	solution, err := core.Solve(context.Background(), model, core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, works := range []string{"true", "false"} {
		entry, err := solution.Lookup(map[string]string{"works": works})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("works is %s: %s, worth %.3f\n", works, entry.Action, entry.Lower)
	}
	// Output:
	// works is true: run, worth 8.761
	// works is false: mend, worth 7.385
}

func ExampleReduce() {
	for _, epsilon := range []float64{0, 0.05} {
		reduction, err := core.Reduce(context.Background(), pump(), core.Options{Epsilon: &epsilon})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("ε = %v: %s states in %d blocks\n", epsilon, reduction.States, reduction.Blocks)
	}
	// Output:
	// ε = 0: 12 states in 3 blocks
	// ε = 0.05: 12 states in 2 blocks
}

func ExampleSolve() {
	solution, err := core.Solve(context.Background(), pump(), core.Options{Epsilon: new(0.05)})
	if err != nil {
		log.Fatal(err)
	}
	start := solution.Initial
	fmt.Printf("%s, for a value from %.2f to %.2f\n", start.Action, start.Lower, start.Upper)
	// Output: run, for a value from 8.54 to 8.99
}

func ExampleEvaluate() {
	solution, err := core.Evaluate(context.Background(), pump(), core.If("works", core.Name("mend"), core.Name("run")), core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("mending what works is worth %.2f\n", solution.Initial.Lower)
	// Output: mending what works is worth 5.00
}

func ExamplePartition_Describe() {
	reduction, err := core.Reduce(context.Background(), pump(), core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	block, err := reduction.Partition.Block(map[string]string{"works": "true", "frost": "false", "moon": "full"})
	if err != nil {
		log.Fatal(err)
	}
	formulas, err := reduction.Partition.Describe(block)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s holds in %s states\n", formulas[0].Text, formulas[0].States)
	// Output: works ∧ ¬frost holds in 3 states
}

func ExampleExplicit() {
	model, err := core.Explicit{
		Discount: 0.5,
		States:   []string{"shore", "island"},
		Actions:  []string{"stay", "row"},
		Transitions: []core.Transition{
			{From: "shore", Action: "row", To: "island", P: core.Interval{Low: 0.5, High: 1}},
			{From: "shore", Action: "row", To: "shore", P: core.Interval{Low: 0, High: 0.5}},
			{From: "island", Action: "stay", To: "island", P: core.Exactly(1)},
		},
		Rewards: []core.Reward{{State: "island", R: core.Exactly(3)}},
		Initial: "shore",
	}.Build()
	if err != nil {
		log.Fatal(err)
	}
	solution, err := core.Evaluate(context.Background(), model, core.ByState{"row", "stay"}, core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("from %.2f to %.2f\n", solution.Initial.Lower, solution.Initial.Upper)
	// Output: from 2.00 to 3.00
}

func ExampleParse() {
	_, err := core.Parse([]byte(`(variables (door open shut))
action push door (door (open (1 0)) (shut (0.5 0.25))) endaction
reward (dor (open (1)) (shut (0)))`))
	if first, ok := errors.AsType[*core.Error](err); ok {
		fmt.Println(first)
		fmt.Println(first.More[0])
	}
	// Output:
	// 2:43: action "push", next value of door, where door is shut: the probabilities sum to 0.75, not 1
	// 3:9: reward: unknown variable "dor"; did you mean "door"?
}
