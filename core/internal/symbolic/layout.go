package symbolic

import (
	"cmp"
	"os"
	"slices"

	"mdpreduce/core/internal/model"
)

// layout is an order of the variables. The first relevant ones can bear on the question;
// the others are never tested.
type layout struct {
	order, position []int32
	relevant        int32
	// primed says that some tree tests a next value.
	primed bool
}

func newLayout(source *model.Factored, scope Scope) layout {
	n := len(source.Variables)
	s := scanner{seen: map[*model.Tree]int32{}, found: make([]int32, n)}
	// A group is a set of variables that one function ties together.
	var groups [][]int32
	var relevant []int32
	isRelevant := make([]bool, n)
	add := func(group []int32) {
		groups = append(groups, group)
		for _, v := range group {
			if !isRelevant[v] {
				isRelevant[v] = true
				relevant = append(relevant, v)
			}
		}
	}
	roots := slices.Concat(source.Reward, source.FinalReward)
	for _, act := range source.Actions {
		roots = append(roots, act.Reward...)
	}
	if scope.Classes != nil {
		roots = append(roots, scope.Classes)
	}
	for _, t := range roots {
		add(s.variables(t))
	}
	for v := range int32(n) {
		if scope.Reachable {
			add([]int32{v})
		}
	}
	for i := 0; i < len(relevant); i++ {
		v := relevant[i]
		for _, act := range source.Actions {
			if t := act.Next[v]; t != nil {
				add(append(s.variables(t), v))
			}
		}
	}

	l := layout{relevant: int32(len(relevant)), primed: s.primed, position: make([]int32, n)}
	l.order = arrange(relevant, groups, n)
	for v := range int32(n) {
		if !isRelevant[v] {
			l.order = append(l.order, v)
		}
	}
	for position, v := range l.order {
		l.position[v] = int32(position)
	}
	return l
}

// scanner lists the variables that trees test. Its marks hold the number of the scan.
type scanner struct {
	seen   map[*model.Tree]int32
	found  []int32
	scan   int32
	list   []int32
	primed bool
}

func (s *scanner) variables(t *model.Tree) []int32 {
	s.scan++
	s.list = nil
	s.visit(t)
	return s.list
}

func (s *scanner) visit(t *model.Tree) {
	if t.Kids == nil {
		return
	}
	if s.found[t.Var] != s.scan {
		s.found[t.Var] = s.scan
		s.list = append(s.list, t.Var)
	}
	s.primed = s.primed || t.Primed
	for _, kid := range t.Kids {
		if kid.Kids != nil && s.seen[kid] != s.scan {
			s.seen[kid] = s.scan
			s.visit(kid)
		}
	}
}

// arrange orders the variables so that the members of each group lie close together.
func arrange(found []int32, groups [][]int32, n int) []int32 {
	for i, group := range groups {
		slices.Sort(group)
		groups[i] = slices.Compact(group)
	}
	slices.SortFunc(groups, slices.Compare)
	groups = slices.DeleteFunc(slices.CompactFunc(groups, slices.Equal), func(g []int32) bool { return len(g) < 2 })

	declared := slices.Sorted(slices.Values(found))
	switch os.Getenv("ORD") {
	case "found":
		return found
	case "rfound":
		slices.Reverse(found)
		return found
	case "rdecl":
		slices.Reverse(declared)
		return declared
	case "force":
		o, _ := settle(declared, groups, n)
		return o
	case "forcef":
		o, _ := settle(found, groups, n)
		return o
	case "rforcef":
		o, _ := settle(found, groups, n)
		slices.Reverse(o)
		return o
	}
	return declared
}

// settle moves each variable to the mean centre of its groups, over and over (the FORCE
// heuristic), and returns the order seen in which the groups span the fewest positions.
func settle(start []int32, groups [][]int32, n int) (best []int32, bestSpan int) {
	order := slices.Clone(start)
	position, pull, weight := make([]int, n), make([]float64, n), make([]float64, n)
	for round := range 40 {
		for i, v := range order {
			position[v], pull[v], weight[v] = i, float64(i)/64, 1.0/64
		}
		span := 0
		for _, group := range groups {
			first, last, sum := n, 0, 0
			for _, v := range group {
				first, last, sum = min(first, position[v]), max(last, position[v]), sum+position[v]
			}
			span += last - first
			for _, v := range group {
				pull[v] += float64(sum) / float64(len(group))
				weight[v]++
			}
		}
		if round == 0 || span < bestSpan {
			best, bestSpan = slices.Clone(order), span
		}
		slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(pull[a]/weight[a], pull[b]/weight[b]) })
	}
	return best, bestSpan
}
