package ivi

import (
	"math"

	"mdpreduce/core/internal/budget"
	"mdpreduce/core/internal/sparse"
)

// Chain is a Markov chain with rewards. Its value is only ever a guess for the next
// backup to check, so nothing here bears on whether bounds are true.
type Chain struct {
	*budget.Account
	next   sparse.Matrix
	reward []float64
	// spent is the work of all calls to approach since the last direct solution.
	spent int
	// effort grows while approach keeps falling short.
	effort int
}

// Add gives the next state its reward and successors.
func (c *Chain) Add(reward float64, to []int32, p []float64) {
	c.reward = budget.Append(c.Account, c.reward, reward)
	c.next.Add(c.Account, to, p)
}

func (c *Chain) reset() {
	c.reward = c.reward[:0]
	c.next.Reset()
}

const (
	// maxDirect is the most states for which a chain is ever solved by elimination.
	maxDirect = 512
	// maxEffort is the most times that approach doubles its sweeps.
	maxEffort = 2
)

// approach moves x + offset towards the chain's value, until a sweep changes it by a
// span of at most goal or about the given work is spent. It overwrites spare.
func (c *Chain) approach(x, spare []float64, offset, discount, goal float64, work int) {
	n := len(x)
	for s := range c.reward {
		c.reward[s] -= float64((1 - discount) * offset)
	}
	if n <= maxDirect && c.spent > n*n*n/3 && c.Room() > int64(16*n*n) {
		c.spent = 0
		c.eliminate(x, discount)
		return
	}
	cost := len(c.next.Column) + 4*n
	sweeps := max(8, work/cost) << c.effort
	// Where the chain mixes, the span falls faster than the discount alone would have it, and
	// simultaneous sweeps are best. Otherwise sweeps in place carry value much further.
	mixes, last := true, math.Inf(1)
	slow := discount * discount * discount * discount
	for sweep := range sweeps {
		c.Spend(cost)
		c.spent += cost
		var span float64
		if mixes {
			span = c.sweep(x, spare, discount)
			mixes = sweep < 2 || span < slow*last
		} else {
			span = c.sweepInPlace(x, discount, sweep%2 == 0)
		}
		if last = span; span <= goal {
			c.effort = max(c.effort-1, 0)
			return
		}
	}
	c.effort = min(c.effort+1, maxEffort)
}

func (c *Chain) sweep(x, spare []float64, discount float64) (span float64) {
	c.next.Multiply(spare, x)
	low, high := math.Inf(1), math.Inf(-1)
	for s, reward := range c.reward {
		value := reward + float64(discount*spare[s])
		d := value - x[s]
		x[s] = value
		if d < low {
			low = d
		}
		if d > high {
			high = d
		}
	}
	return high - low
}

// sweepInPlace is a Gauss-Seidel sweep that solves each state's loop to itself outright.
func (c *Chain) sweepInPlace(x []float64, discount float64, forward bool) (span float64) {
	first, column, weight := c.next.First, c.next.Column, c.next.Weight
	s, step := int32(len(x)-1), int32(-1)
	if forward {
		s, step = 0, 1
	}
	largest := 0.0
	for range x {
		sum, stay := 0.0, 0.0
		for e, end := first[s], first[s+1]; e < end; e++ {
			if to := column[e]; to == s {
				stay += weight[e]
			} else {
				sum += float64(weight[e] * x[to])
			}
		}
		value := c.reward[s] + float64(discount*sum)
		if stay > 0 {
			value /= 1 - float64(discount*min(stay, 1))
		}
		if d := math.Abs(value - x[s]); d > largest {
			largest = d
		}
		x[s] = value
		s += step
	}
	return 2 * largest
}

// eliminate solves for the value. The system is diagonally dominant, so it needs no pivoting.
func (c *Chain) eliminate(x []float64, discount float64) {
	n := len(x)
	c.Spend(n * n * n / 3)
	a := budget.Make[float64](c.Account, n*(n+1))
	defer budget.Free(c.Account, a)
	row := func(s int) []float64 { return a[s*(n+1) : (s+1)*(n+1)] }
	for s := range n {
		r := row(s)
		r[s], r[n] = 1, c.reward[s]
		to, p := c.next.Row(int32(s))
		for k, t := range to {
			r[t] -= float64(discount * p[k])
		}
	}
	for s := range n {
		pivot := row(s)[s:]
		if !(pivot[0] >= (1-discount)/2) {
			return // rounding has swamped the discount
		}
		for t := s + 1; t < n; t++ {
			if r := row(t)[s:]; r[0] != 0 {
				factor := r[0] / pivot[0]
				for k, value := range pivot {
					r[k] -= float64(factor * value)
				}
			}
		}
	}
	for s := n - 1; s >= 0; s-- {
		r := row(s)
		for t := s + 1; t < n; t++ {
			r[n] -= float64(r[t] * x[t])
		}
		x[s] = r[n] / r[s]
	}
}
