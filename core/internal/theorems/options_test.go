package theorems

import (
	"math"
	"strings"
	"testing"

	"mdpreduce/core"
)

func TestWrongOptionsAreNamed(t *testing.T) {
	m := parse(t, `{"discount":0.9,"variables":["x"],"actions":[{"name":"stay"}]}`)
	const all = "solve reduce evaluate"
	for _, c := range []struct {
		calls, path string
		o           core.Options
	}{
		{all, "epsilon", core.Options{Epsilon: new(-0.1)}},
		{all, "epsilon", core.Options{Epsilon: new(1.1)}},
		{all, "epsilon", core.Options{Epsilon: new(math.NaN())}},
		{all, "rewardEpsilon", core.Options{RewardEpsilon: new(-1.0)}},
		{all, "rewardEpsilon", core.Options{RewardEpsilon: new(math.Inf(1))}},
		{all, "gap", core.Options{Gap: new(0.0)}},
		{all, "gap", core.Options{Gap: new(math.NaN())}},
		{all, "gap", core.Options{Gap: new(1.0), Epsilon: new(0.1)}},
		{"reduce evaluate", "gap", core.Options{Gap: new(1.0)}},
		{"solve", "smallest", core.Options{Gap: new(1.0), Smallest: true}},
		{"solve", "witnesses", core.Options{Gap: new(1.0), Witnesses: true}},
		{"reduce", "witnesses", core.Options{Witnesses: true}},
		{all, "tolerance", core.Options{Tolerance: -1}},
		{all, "discount", core.Options{Discount: new(1.5)}},
		{all, "discount", core.Options{Discount: new(math.NaN())}},
		{all, "horizon", core.Options{Horizon: new(-1)}},
		{all, "horizon", core.Options{Horizon: new(3), NoHorizon: true}},
		{all, "reachable", core.Options{Reachable: true}},
		{all, "maxBlocks", core.Options{MaxBlocks: -1}},
		{all, "maxSweeps", core.Options{MaxSweeps: -1}},
		{all, "maxWork", core.Options{MaxWork: -1}},
		{all, "maxMemoryMB", core.Options{MaxMemoryMB: -1}},
		{all, "timeoutMs", core.Options{Timeout: -1}},
	} {
		t.Run(c.path, func(t *testing.T) {
			errs := map[string]error{}
			_, errs["solve"] = core.Solve(ctx, m, c.o)
			_, errs["reduce"] = core.Reduce(ctx, m, c.o)
			_, errs["evaluate"] = core.Evaluate(ctx, m, core.Name("stay"), c.o)
			for _, call := range strings.Fields(c.calls) {
				wantError(t, errs[call], "invalid_option", c.path)
			}
		})
	}
}

func TestGapThatIntervalsRuleOutIsRefused(t *testing.T) {
	m := parse(t, `{"discount":0.5,"states":1,"actions":1,"transitions":[[0,0,0,1]],"rewards":[[0,0,0,1]]}`)
	_, err := core.Solve(ctx, m, core.Options{Gap: new(1.9)})
	wantError(t, err, "invalid_option", "gap")
	wantNear(t, solve(t, m, core.Options{Gap: new(2.1)}).Gap, 2, tolerance, "the gap")
}
