package reduce

import (
	"mdpreduce/core/internal/blocks"
	"mdpreduce/core/internal/budget"
	"mdpreduce/core/internal/dd"
	"mdpreduce/core/internal/game"
	"mdpreduce/core/internal/symbolic"
)

// List returns the round in which each state of a Part, whose rewards have been summed, is a block.
func List(m *symbolic.Model, part *symbolic.Part) (round *Round) {
	account, scratch := m.Budget.Account(), m.Budget.Account()
	defer func() {
		if scratch.Close(); round == nil {
			account.Close()
		}
	}()
	l := m.NewListing(part, account, scratch)
	values := map[dd.Ref][]float64{}
	rewards := func(r *symbolic.Reward) []float64 {
		if values[r.Sum] == nil {
			values[r.Sum] = m.Numbers(budget.Make[float64](account, l.States), l.Labels(r.Sum))
		}
		return values[r.Sum]
	}
	noise := func(r *symbolic.Reward) float64 { return r.Noise + max(-r.SlackLow, r.SlackHigh) }
	draft := &game.Draft{Circuit: l.Circuit, Noise: m.Noise, RewardNoise: noise(part.Final), FinalLow: rewards(part.Final), FinalHigh: rewards(part.Final)}
	for a, reward := range part.Rewards {
		draft.RewardNoise = max(draft.RewardNoise, noise(reward))
		rows, value := budget.Make[game.Row](account, l.States), rewards(reward)
		for s, slot := range l.Successors(a) {
			rows[s] = game.Row{Block: int32(s), Slot: slot, Low: value[s], High: value[s]}
		}
		draft.Rows = append(draft.Rows, rows)
	}
	snapshot := blocks.Snapshot{Partition: l.Partition(), List: budget.Make[blocks.Block](account, l.States)}
	return &Round{Snapshot: snapshot, Draft: draft, Account: account}
}
