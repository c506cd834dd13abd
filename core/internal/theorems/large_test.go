package theorems

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"mdpreduce/core"
)

// These models are too large for the oracle, and have values in closed form.

func TestGapOnALargeExplicitModel(t *testing.T) {
	// Each state leads to the one before it, and state 0 pays 1 for ever.
	const n = 20_000
	rows := make([]string, n)
	for s := range rows {
		rows[s] = fmt.Sprintf("[%d,0,%d,1]", s, max(s-1, 0))
	}
	m := parse(t, fmt.Sprintf(`{"discount":0.99,"states":%d,"actions":1,"transitions":[%s],"rewards":[[0,0,1]]}`, n, strings.Join(rows, ",")))
	s := solve(t, m, core.Options{Gap: new(1.0)})
	wantDone(t, s.Status, s.Stats)
	if s.Gap > 1 || s.Blocks > 200 {
		t.Errorf("a gap of %v in %d blocks", s.Gap, s.Blocks)
	}
	for state := 0; state < n; state += 7 {
		e, _ := s.Lookup(map[string]string{"state": strconv.Itoa(state)})
		if want := 100 * math.Pow(0.99, float64(state)); e.Lower > want+1e-9 || e.Upper < want-1e-9 {
			t.Fatalf("state %d has %+v, want %v", state, e, want)
		}
	}
}

// line returns a model whose variables x and y each have n values, and step down to 0 under their own action.
func line(n int, reward string) string {
	names, cases := make([]string, n), make([]string, n)
	for v := range names {
		names[v], cases[v] = fmt.Sprintf(`"v%d"`, v), fmt.Sprintf(`"v%d":"v%d"`, v, max(v-1, 0))
	}
	return fmt.Sprintf(`{"discount":0.99,"variables":[{"name":"x","values":[%[1]s]},{"name":"y","values":[%[1]s]}],"reward":%[3]s,
		"actions":[{"name":"x","next":{"x":{"switch":"x","cases":{%[2]s}}}},{"name":"y","next":{"y":{"switch":"y","cases":{%[2]s}}}}]}`,
		strings.Join(names, ","), strings.Join(cases, ","), reward)
}

// Refinement takes a round for each step to the corner, so listing the states takes over.
func TestGapOnALongFactoredModel(t *testing.T) {
	const n = 200
	m := parse(t, line(n, `{"switch":"x","cases":{"v0":{"switch":"y","cases":{"v0":1},"else":0}},"else":0}`))
	s := solve(t, m, core.Options{Gap: new(0.5)})
	wantDone(t, s.Status, s.Stats)
	if s.Gap > 0.5 || s.Stats.Rounds >= n {
		t.Errorf("a gap of %v after %d rounds", s.Gap, s.Stats.Rounds)
	}
	for x := 0; x < n; x += 3 {
		for y := 0; y < n; y += 5 {
			e, _ := s.Lookup(map[string]string{"x": fmt.Sprint("v", x), "y": fmt.Sprint("v", y)})
			if want := 100 * math.Pow(0.99, float64(x+y)); e.Lower > want+1e-9 || e.Upper < want-1e-9 {
				t.Fatalf("(%d, %d) has %+v, want %v", x, y, e, want)
			}
		}
	}
}

func TestFormulaIsCutAtManyValues(t *testing.T) {
	m := parse(t, line(300, `{"switch":"x","cases":{"v0":1},"else":0}`))
	formulas, err := reduce(t, m, core.Options{Epsilon: new(1.0), RewardEpsilon: new(0.0)}).Partition.Describe(1)
	if err != nil {
		t.Fatal(err)
	}
	if f := formulas[0]; !f.Truncated || len(f.Terms[0][0].Values) != 256 || f.States != "89700" {
		t.Errorf("got %s states in %d values, truncated: %v", f.States, len(f.Terms[0][0].Values), f.Truncated)
	}
}
