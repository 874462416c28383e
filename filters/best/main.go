// Command best prints the first hypothesis of each k-best list.
package main

import (
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/sys/cli"
)

type command struct{}

func (command) Run(env *cli.Env) error {
	return kbest.Map(env.Stdin(), env.Out, env.Threads, func() kbest.ListFunc {
		return func(dst []byte, list *kbest.List, _ int) ([]byte, error) {
			return append(append(dst, list.Best()...), '\n'), nil
		}
	})
}

func main() {
	cli.CollectRarely()
	cli.Main(cli.Program{
		Name:    "best",
		Summary: "Print the first hypothesis of each k-best list.",
		Details: `Reads JSON lines, or the n-best lines of Moses, cdec or Marian. An empty list
gives an empty line, so that line N always answers sentence N.`,
		Examples: []string{"best < test.kbest", "best < test.kbest | bleu test.tok.en"},
	}, &command{})
}
