package read_test

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"mdpreduce/core"
	"mdpreduce/core/internal/fault"
	"mdpreduce/core/internal/model"
	"mdpreduce/core/internal/read"
)

// fuzzFormat checks that a text is either refused at a place, or gives a model that
// survives being written and can be solved. The marker keeps the search on one format.
func fuzzFormat(f *testing.F, marker, mistakes string, seeds ...string) {
	_, cases := mistakeCases(f, mistakes)
	for _, c := range cases {
		seeds = append(seeds, c.input)
	}
	for _, seed := range seeds {
		if strings.Contains(seed, marker) {
			f.Add([]byte(seed))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if !bytes.Contains(data, []byte(marker)) {
			t.Skip()
		}
		m, err := read.Model(data)
		if err != nil {
			requirePlaced(t, err, fault.InvalidModel)
			return
		}
		if text, err := written(m); err == nil {
			requireSame(t, mustRead(t, text), m)
		} else if asFault(t, err).Code != fault.TooLarge {
			t.Fatal(err)
		}
		requireSolves(t, data, m)
	})
}

func requirePlaced(t *testing.T, err error, code string) {
	first := asFault(t, err)
	for _, e := range append([]*fault.Error{first}, first.More...) {
		if e.Code != code && e.Code != fault.TooLarge || e.Message == "" || e.Line < 1 || e.Column < 1 {
			t.Fatalf("the error is not well formed: %+v", *e)
		}
	}
}

func requireSolves(t *testing.T, data []byte, m *model.Model) {
	parsed, err := core.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	options := core.Options{MaxWork: 50_000}
	if m.CheckCriterion() != nil {
		options.Discount = new(0.9)
	}
	s, err := core.Solve(t.Context(), parsed, options)
	if err != nil {
		t.Fatalf("solving: %v", err)
	}
	for b, lower := range s.Lower {
		if !(lower <= s.Upper[b]) || math.IsInf(s.Upper[b]-lower, 0) {
			t.Fatalf("block %d has the bounds %v and %v", b, lower, s.Upper[b])
		}
	}
}

func FuzzFactored(f *testing.F) {
	fuzzFormat(f, `"variables"`, "factored.txt", sample(f, "kiln.json"),
		`{"variables":[],"actions":[{"name":"a"}],"horizon":0,"finalReward":1e100,"discount":1}`,
		`{"variables":[{"name":"x","values":["u"]},"b"],/**/"next":{"x":"u","b":1e-15},"reward":{"if":"b","then":1e12,"else":-1},"actions":[{"name":"\u00e9"},],"discount":0.9999}`)
}

func FuzzExplicit(f *testing.F) {
	fuzzFormat(f, `"transitions"`, "explicit.txt", sample(f, "ferry.json"),
		`{"states":2,"actions":2,"transitions":[[1,1,0,0.333333],[1,1,1,0.666666],[0,0,0,0,1],[0,0,1,1e-15,1]],"rewards":[[1,null,1e12]],"discount":0}`)
}

func FuzzSPUDD(f *testing.F) {
	fuzzFormat(f, "variables (", "spudd.txt", sample(f, "kiln.spudd"),
		"(variables (a 0 1)(b 0 1 2)) unnormalised action x 1 a [# b' [+ (SAMEb) (a1)]] b (1 2 3) endaction reward [* [+ (1) (a (0 (1))(1 (2)))] (3)] horizon 2 discount 1")
}

func FuzzGymnasium(f *testing.F) {
	fuzzFormat(f, `"0"`, "explicit.txt", sample(f, "ledge.json"), `{"0":{"1":[[1,0,1,true]]}}`)
}

func FuzzToolbox(f *testing.F) {
	fuzzFormat(f, `"P"`, "explicit.txt", sample(f, "orchard.json"),
		`{"P":[[[1]]],"R":[1],"discount":0.5}`, `{"R":[[1,2]],"P":[[[1]],[[0.999999]]],"horizon":3}`)
}

// FuzzPolicy also covers the encodings, which the markers of the other targets keep out.
func FuzzPolicy(f *testing.F) {
	for _, seed := range []string{
		`"wait"`, `{"if":"wind","then":"fire","else":{"switch":"heat","cases":{"hot":"wait"},"else":"fire"}}`,
		`["moor",1,"moor"]`, `[0,1,0]`,
	} {
		for _, encode := range encodings {
			f.Add(encode(seed))
		}
	}
	models := []*model.Model{mustRead(f, sample(f, "kiln.json")), mustRead(f, sample(f, "ferry.json")), mustRead(f, sample(f, "ledge.json"))}
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := read.Model(data); err != nil {
			requirePlaced(t, err, fault.InvalidModel)
		}
		for _, m := range models {
			policy, err := read.Policy(data, m)
			if err != nil {
				requirePlaced(t, err, fault.InvalidOption)
				continue
			}
			actions := policy.ByState
			if m.Factored != nil {
				for _, state := range statesOf(m.Factored) {
					actions = append(actions, int32(leafAt(policy.Tree, state, nil).Value))
				}
			}
			for _, action := range actions {
				if action != 0 && action != 1 {
					t.Fatalf("the policy takes the action %d", action)
				}
			}
		}
	})
}
