package symbolic

import (
	"slices"

	"mdpreduce/core/internal/dd"
)

// Restrict cuts Base down to the states reachable from the initial one, by any actions.
// It reports false, and changes nothing, if Base is None in one of those.
func (m *Model) Restrict() bool {
	steps := make([][]conjunct, len(m.actions))
	for a := range steps {
		steps[a] = m.relation(&m.actions[a])
	}
	m.Freeze()
	rename := m.Op()
	reached := m.initial()
	for frontier := reached; frontier != dd.None; {
		before := reached
		for _, step := range steps {
			image := frontier
			for i := range step {
				image = m.conjoin(&step[i], image, step[i].allowed)
			}
			// Feeding new states to the next action at once saves passes.
			image = m.Without(m.unprime(rename, image), reached)
			reached, frontier = m.Union(reached, image), m.Union(frontier, image)
			m.Tidy(&reached, &frontier, &before)
		}
		frontier = m.Without(reached, before)
	}
	if m.Without(reached, m.Base) != dd.None {
		return false
	}
	m.Base = m.Mask(m.Base, reached)
	m.Collect(&m.Base)
	m.Freeze()
	return true
}

func (m *Model) initial() dd.Ref {
	f := dd.All
	for position, v := range slices.Backward(m.layout.order) {
		kids := slices.Repeat([]dd.Ref{dd.None}, int(m.Arity[2*position]))
		kids[m.source.Initial[v]] = f
		f = m.Node(int32(2*position), kids)
	}
	return f
}

// conjunct is a part of an action's transition relation.
type conjunct struct {
	// allowed is a set of pairs of current and next values.
	allowed dd.Ref
	// drops marks the current levels that no later part tests; none lies below last.
	drops []bool
	last  int32
	op    int32
}

// maxConjunct is the number of nodes at which a part takes in no more variables.
const maxConjunct = 400

// relation splits an action into parts. A variable that keeps its value needs none.
func (m *Model) relation(act *action) []conjunct {
	var parts []conjunct
	lastUse := make([]int, len(m.Arity))
	size := maxConjunct
	for position, next := range act.next {
		if act.keeps[position] {
			continue
		}
		allowed := m.Apply(m.Op(), next, m.copyOf(int32(2*position+1)), func(f, g dd.Ref) (dd.Ref, bool) {
			if f >= 0 || g >= 0 {
				return 0, false
			}
			if _, possible := slices.BinarySearch(m.support(f), m.support(g)[0]); possible {
				return dd.All, true
			}
			return dd.None, true
		})
		if size >= maxConjunct {
			m.Hold(int64(len(m.Arity)))
			parts = append(parts, conjunct{allowed: dd.All, drops: make([]bool, len(m.Arity)), last: -1, op: m.Op()})
		}
		part := &parts[len(parts)-1]
		part.allowed, size = m.Mask(part.allowed, allowed), 0
		m.Walk(part.allowed, func(f dd.Ref) {
			if size++; f >= 0 {
				lastUse[m.Level(f)] = len(parts) - 1
			}
		})
	}
	for position := range act.next {
		if level := 2 * position; !act.keeps[position] {
			part := &parts[lastUse[level]]
			part.drops[level], part.last = true, int32(level)
		}
	}
	return parts
}

// conjoin intersects two sets, and forgets the levels that c drops.
func (m *Model) conjoin(c *conjunct, f, g dd.Ref) dd.Ref {
	if f == dd.None || g == dd.None {
		return dd.None
	}
	level := min(m.Level(f), m.Level(g))
	if level > c.last {
		return m.Mask(f, g)
	}
	result, ok := m.Cached(c.op, f, g)
	if ok {
		return result
	}
	result = dd.None
	mark := m.Mark()
	for k := range m.Arity[level] {
		if kid := m.conjoin(c, m.Kid(f, level, k), m.Kid(g, level, k)); c.drops[level] {
			result = m.Union(result, kid)
		} else {
			m.Push(kid)
		}
	}
	if !c.drops[level] {
		result = m.Pop(level, mark)
	}
	m.Remember(c.op, f, g, result)
	return result
}

// unprime makes next values current, in a set that tests at most one of the two for each variable.
func (m *Model) unprime(op int32, f dd.Ref) dd.Ref {
	if f < 0 {
		return f
	}
	result, ok := m.Cached(op, f, 0)
	if !ok {
		mark := m.Mark()
		for _, kid := range m.Kids(f) {
			m.Push(m.unprime(op, kid))
		}
		result = m.Pop(m.Level(f)&^1, mark)
		m.Remember(op, f, 0, result)
	}
	return result
}
