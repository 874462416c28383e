// Command expand-lattice lists the best paths of word lattices, and merges the
// translations of those paths.
package main

import (
	"math"

	"phrasepipe/common/format/kbest"
	"phrasepipe/common/format/lattice"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
)

type command struct {
	Expand expand `cmd:"" default:"withargs" help:"List each lattice's best paths (the default)."`
	Merge  merge  `cmd:"" help:"Merge the paths' k-best lists into one list for each lattice."`
}

type expand struct {
	N    int  `short:"n" name:"n-best" default:"20" placeholder:"N" help:"Paths for each lattice, at most (default 20)."`
	Text bool `help:"Print only the words. With -n 1, that is the recognizer's best guess."`
}

func (e *expand) Run(env *cli.Env) error {
	if e.N < 1 {
		return cli.Usagef("-n must be 1 or more")
	}
	return stream.Expand(env.Stdin(), env.Out, stream.Workers{Threads: env.Threads}, func() stream.LineFunc { return e.expand })
}

func (e *expand) expand(dst, line []byte, index int) ([]byte, error) {
	l, err := lattice.Parse(line)
	if err != nil {
		return dst, err
	}
	paths, err := l.BestPaths(e.N)
	if !e.Text {
		return lattice.AppendPaths(dst, index, paths), err
	}
	for _, path := range paths {
		dst = append(append(dst, path.Text...), '\n')
	}
	return dst, err
}

type merge struct {
	Paths  string       `arg:"" help:"The paths, as expand-lattice wrote them. Their k-best lists come on standard input."`
	Weight float64      `default:"1" placeholder:"X" help:"Add X times a path's confidence to the scores of its translations (default 1)."`
	Length float64      `name:"length-weight" placeholder:"X" help:"Also add X for each word of the path. Without it, short paths win too often (default 0)."`
	K      int          `short:"k" name:"k-best" placeholder:"N" help:"Keep at most N hypotheses for each lattice; 0 for all."`
	Format kbest.Format `default:"json" enum:"json,moses" placeholder:"json|moses" help:"What to write (default json)."`
}

func (m *merge) Run(env *cli.Env) error {
	switch {
	case m.K < 0:
		return cli.Usagef("-k must be 1 or more")
	case math.IsNaN(m.Weight) || math.IsInf(m.Weight, 0):
		return cli.Usagef("--weight must be a finite number")
	case math.IsNaN(m.Length) || math.IsInf(m.Length, 0):
		return cli.Usagef("--length-weight must be a finite number")
	case m.Paths == "-":
		return cli.Usagef("standard input holds the k-best lists, so the paths must be a file")
	}
	paths, err := env.Open(m.Paths)
	if err != nil {
		return err
	}
	defer paths.Close()
	return stream.MapRecords(lattice.Utterances(paths, env.Stdin()), env.Out, env.Threads, func() stream.RecordFunc[lattice.Utterance] {
		var parser kbest.Parser
		return func(dst []byte, utterance lattice.Utterance) ([]byte, error) {
			list, err := utterance.Merge(&parser, m.Weight, m.Length)
			if err != nil {
				return dst, err
			}
			if m.K > 0 {
				list.Hyps = list.Hyps[:min(m.K, len(list.Hyps))]
			}
			return m.Format.Append(dst, list), nil
		}
	})
}

func main() {
	cli.CollectRarely()
	cli.Main(cli.Program{
		Name:    "expand-lattice",
		Summary: "List the n best distinct paths of each PLF lattice, and merge their translations.",
		Details: `Each path is a line: the lattice's number from 0, a confidence (ln p) and the words,
separated by tabs. Translate the third column, and merge gives one k-best list for
each lattice, with the features Confidence0 and SourceLength0 added for a reranker.
For the flags, see expand-lattice expand --help and expand-lattice merge --help.`,
		Examples: []string{
			`echo "((('ein', -0.2, 1),('kein', -1.7, 1),),(('zimmer', 0, 1),),)" | expand-lattice -n 5 > paths.tsv`,
			"cut -f 3 paths.tsv | decode-kbest -f moses.ini -k 10 | expand-lattice merge paths.tsv | best",
		},
	}, &command{})
}
