// Command native prints the native build's result for a model, for tests to compare with the wasm's.
package main

import (
	"context"
	"flag"
	"log"
	"os"
	"strconv"

	"mdpreduce/core"
)

func main() {
	var o core.Options
	for name, option := range map[string]**float64{"epsilon": &o.Epsilon, "gap": &o.Gap} {
		flag.Func(name, "the option "+name, func(text string) error {
			x, err := strconv.ParseFloat(text, 64)
			*option = &x
			return err
		})
	}
	flag.BoolVar(&o.Reachable, "reachable", false, "the option reachable")
	flag.BoolVar(&o.Trace, "trace", false, "the option trace")
	flag.BoolVar(&o.Witnesses, "witnesses", false, "the option witnesses")
	flag.Int64Var(&o.MaxWork, "maxWork", 0, "the option maxWork")
	flag.Parse()

	m := must(core.Parse(must(os.ReadFile(flag.Arg(1)))))
	if flag.Arg(0) == "reduce" {
		must(os.Stdout.Write(must(must(core.Reduce(context.Background(), m, o)).MarshalJSON())))
	} else {
		must(os.Stdout.Write(must(must(core.Solve(context.Background(), m, o)).MarshalJSON())))
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
