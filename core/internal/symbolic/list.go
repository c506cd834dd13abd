package symbolic

import (
	"mdpreduce/core/internal/dd"
)

// Size returns the number of states in the domain, counting only the relevant variables.
// It is rounded where it is huge.
func (m *Model) Size() float64 {
	share := map[dd.Ref]float64{}
	m.Walk(m.Base, func(f dd.Ref) {
		switch {
		case f >= 0:
			for _, kid := range m.Kids(f) {
				share[f] += share[kid] / float64(len(m.Kids(f)))
			}
		case f != dd.None:
			share[f] = 1
		}
	})
	size := share[m.Base]
	for position := range m.layout.relevant {
		size *= float64(m.Arity[2*position])
	}
	return size
}

// List returns the partition with a block for each of the states that Size counts.
func (m *Model) List() (blocks dd.Ref, count int) {
	var list func(domain dd.Ref, position int32) dd.Ref
	list = func(domain dd.Ref, position int32) dd.Ref {
		if domain == dd.None {
			return dd.None
		}
		if position == m.layout.relevant {
			count++
			return dd.Leaf(int32(count - 1))
		}
		m.Spend(16)
		level, mark := 2*position, m.Mark()
		for k := range m.Arity[level] {
			m.Push(list(m.Kid(domain, level, k), position+1))
		}
		return m.Pop(level, mark)
	}
	blocks = list(m.Base, 0)
	return blocks, count
}
