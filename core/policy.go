package core

import (
	"errors"

	"github.com/mailru/easyjson/jwriter"

	"mdpreduce/core/internal/model"
	"mdpreduce/core/internal/read"
)

// policyText is a policy in JSON: a tree, or a list of actions by state.
type policyText []byte

func (p policyText) resolve(m *model.Model) (*model.Policy, error) { return read.Policy(p, m) }

// ByState is a Policy for an explicit model: the name of an action for each state, in order.
type ByState []string

func (p ByState) resolve(m *model.Model) (*model.Policy, error) {
	var w jwriter.Writer
	writeList(&w, p, w.String)
	policy, err := read.Policy(w.Buffer.BuildBytes(), m)
	return policy, withoutPosition(err)
}

func writeList[T any](w *jwriter.Writer, items []T, write func(T)) {
	w.RawByte('[')
	for i, item := range items {
		if i > 0 {
			w.RawByte(',')
		}
		write(item)
	}
	w.RawByte(']')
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
