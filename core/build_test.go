package core_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"mdpreduce/core"
)

type builder interface{ Build() (*core.Model, error) }

func TestBuildGivesTheModelDescribed(t *testing.T) {
	for want, description := range map[string]builder{
		`{"version":1,"name":"<\"é\">","discount":1,"horizon":0,"variables":["b",{"name":"x","values":["u","v"]}],` +
			`"reward":{"sum":[1,{"switch":"x","cases":{"u":2,"v":0}}]},"finalReward":3,` +
			`"actions":[{"name":"a","next":{"x":{"if":"b'","then":"u","else":{"p":{"u":0.25,"v":0.75}}}}}],"initial":{"b":true,"x":"v"}}`: core.Factored{
			Name: `<"é">`, Discount: 1, Horizon: new(0),
			Variables:   []core.Variable{{Name: "b"}, {Name: "x", Values: []string{"u", "v"}}},
			Next:        map[string]core.Tree{"x": core.If("b'", core.Name("u"), core.Dist(map[string]float64{"v": 0.75, "u": 0.25}))},
			Reward:      core.Sum(core.Number(1), core.SwitchElse("x", map[string]core.Tree{"u": core.Number(2)}, core.Tree{})),
			FinalReward: core.Number(3),
			Actions:     []core.Action{{Name: "a"}},
			Initial:     map[string]string{"b": "true", "x": "v"},
		},
		`{"version":1,"discount":0,"states":["s"],"actions":["a"],"transitions":[["s","a","s",0.5,1]],` +
			`"rewards":[["s","a",2,3]],"finalReward":[["s",-1,1]]}`: core.Explicit{
			States: []string{"s"}, Actions: []string{"a"},
			Transitions: []core.Transition{{From: "s", Action: "a", To: "s", P: core.Interval{Low: 0.5, High: 1}}},
			Rewards:     []core.Reward{{State: "s", R: core.Exactly(1)}, {State: "s", Action: "a", R: core.Interval{Low: 1, High: 2}}},
			FinalReward: map[string]core.Interval{"s": {Low: -1, High: 1}},
		},
	} {
		m, err := description.Build()
		if err != nil {
			t.Fatal(err)
		}
		if got, err := m.MarshalJSON(); string(got) != want {
			t.Errorf("got  %s, %v\nwant %s", got, err, want)
		}
	}
}

func TestBuildMistakesHaveAPathAndNoLine(t *testing.T) {
	doubled := core.Number(1)
	for range 100 {
		doubled = core.Sum(doubled, doubled)
	}
	rewarding := func(reward core.Tree) builder {
		return core.Factored{Variables: []core.Variable{{Name: "x", Values: []string{"u", "v"}}}, Actions: []core.Action{{Name: "a", Reward: reward}}}
	}
	for _, c := range []struct {
		description      builder
		code, path, text string
	}{
		{rewarding(core.Switch("x", map[string]core.Tree{"u": {}})), "invalid_model", "actions[0].reward", `no case for "v"`},
		{rewarding(core.Number(math.Inf(1))), "invalid_model", "actions[0].reward", "not a finite number"},
		{rewarding(doubled), "too_large", "", "past the limit"},
		{core.Explicit{}, "invalid_model", "states", "at least one state"},
	} {
		_, err := c.description.Build()
		got, ok := errors.AsType[*core.Error](err)
		if !ok || got.Code != c.code || got.Path != c.path || got.Line != 0 || !strings.Contains(got.Message, c.text) {
			t.Errorf("got %#v, want %s at %q with %q", err, c.code, c.path, c.text)
		}
	}
}

func TestBuildWarnsOfRounding(t *testing.T) {
	m, err := core.Factored{
		Variables: []core.Variable{{Name: "x", Values: []string{"u", "v"}}},
		Actions:   []core.Action{{Name: "a", Next: map[string]core.Tree{"x": core.Dist(map[string]float64{"u": 0.333333, "v": 0.666666})}}},
	}.Build()
	if err != nil {
		t.Fatal(err)
	}
	if got := m.Warnings(); len(got) != 1 || !strings.HasPrefix(got[0], "these probabilities sum to 0.999999") {
		t.Errorf("got %q", got)
	}
}
