package core

import "mdpreduce/core/internal/model"

// Model is a checked factored or explicit model. It is never changed once made.
type Model struct{ data *model.Model }
