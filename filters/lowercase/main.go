// Command lowercase lowercases text.
package main

import (
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/casing"
	"phrasepipe/common/text/tokenize"
)

type command struct {
	Language     tokenize.Language `short:"l" placeholder:"LANG" help:"Language of the text; tr and az lower I to ı."`
	NoFinalSigma bool              `help:"Lower Σ to σ even at the end of a word, as Perl does."`
}

func (c *command) Run(env *cli.Env) error {
	rules := casing.RulesFor(string(c.Language))
	rules.NoFinalSigma = c.NoFinalSigma
	return env.Map(func() stream.LineFunc {
		return func(dst, line []byte, _ int) ([]byte, error) { return rules.AppendLower(dst, line), nil }
	})
}

func main() {
	cli.Main(cli.Program{
		Name:     "lowercase",
		Summary:  "Lowercase text, in any script.",
		Details:  "Spaces and tabs stay as they are, so it works on pairs too. To keep the case of names, see truecase.",
		Examples: []string{"lowercase < test.de"},
	}, &command{})
}
