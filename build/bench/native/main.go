// Command native is the native side of the benchmarks. For each line of input it
// reads and solves or reduces a model, and prints the times and the result as JSON.
package main

import (
	"bufio"
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"time"

	"mdpreduce/core"
)

type result interface{ MarshalJSON() ([]byte, error) }

func main() {
	var o core.Options
	flag.BoolVar(&o.Reachable, "reachable", false, "keep only the reachable states")
	flag.IntVar(&o.MaxMemoryMB, "maxMemoryMB", 0, "the limit on memory")
	flag.Parse()
	text, err := os.ReadFile(flag.Arg(1))
	for lines := bufio.NewScanner(os.Stdin); err == nil && lines.Scan(); {
		err = measure(flag.Arg(0), text, o)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func measure(call string, text []byte, o core.Options) error {
	var began time.Time
	o.OnProgress = func(p core.Progress) {
		if p.Phase == "iterate" && began.IsZero() {
			began = time.Now()
		}
	}
	start := time.Now()
	r, err := answer(call, text, o)
	end := time.Now()
	if err != nil {
		return err
	}
	encoded, err := r.MarshalJSON()
	if err != nil {
		return err
	}
	since := func(t time.Time) float64 { return end.Sub(t).Seconds() * 1000 }
	_, err = fmt.Printf(`{"total":%g,"iterate":%g,"result":%s}`+"\n", since(start), since(cmp.Or(began, end)), encoded)
	return err
}

// answer leaves out the long parts of the result, which no check reads, once they are built.
func answer(call string, text []byte, o core.Options) (result, error) {
	m, err := core.Parse(text)
	if err != nil {
		return nil, err
	}
	if call == "reduce" {
		r, err := core.Reduce(context.Background(), m, o)
		if err == nil {
			r.BMDP = nil
		}
		return r, err
	}
	s, err := core.Solve(context.Background(), m, o)
	if err == nil {
		s.Steps = nil
	}
	return s, err
}
