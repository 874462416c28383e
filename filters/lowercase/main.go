// Command lowercase lowercases text.
package main

import (
	"bytes"

	"phrasepipe/common/cli"
	"phrasepipe/common/stream"
)

type command struct{}

func (command) Run(env *cli.Env) error {
	return env.Map(func() stream.LineFunc {
		return func(dst, line []byte, _ int) ([]byte, error) {
			return append(dst, bytes.ToLower(line)...), nil
		}
	})
}

func main() {
	cli.Main(cli.Program{
		Name:     "lowercase",
		Summary:  "Lowercase text, in any script.",
		Examples: []string{"lowercase < test.de"},
	}, &command{})
}
