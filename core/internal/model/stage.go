package model

import "sort"

// StageAt returns the stage that applies with the given steps left, or nil if there is none.
func StageAt(stages []Stage, stepsLeft int) *Stage {
	i := sort.Search(len(stages), func(i int) bool { return stages[i].StepsLeft >= stepsLeft })
	if i == len(stages) {
		return nil
	}
	return &stages[i]
}

// Takes reports whether the policy ever takes the action in the class.
func (p *Policy) Takes(class, action int32) bool {
	if p.Stages == nil {
		return class == action
	}
	for _, stage := range p.Stages {
		if stage.Action[class] == action {
			return true
		}
	}
	return false
}
