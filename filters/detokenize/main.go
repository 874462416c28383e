// Command detokenize joins tokens into ordinary sentences.
package main

import (
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/tokenize"
)

type command struct {
	Language    tokenize.Language `short:"l" default:"en" placeholder:"LANG" help:"Language of the text (default en)."`
	Reversible  bool              `xor:"rules" help:"Join the tokens of tokenize --reversible. No language is needed."`
	Typographic bool              `short:"t" xor:"rules" help:"Also join what Moses leaves apart: curved quotes and apostrophes, 10:30, and/or, addresses."`
	Capitalize  bool              `short:"u" help:"Give each line's first letter a capital."`
	NoUnescape  bool              `help:"Leave &amp; and the like as they are, for text from tokenize --no-escape. Reversible tokens do not need it."`
}

func (c *command) Run(env *cli.Env) error {
	options := tokenize.DetokenizerOptions(*c)
	return env.Map(func() stream.LineFunc {
		detokenizer := tokenize.NewDetokenizer(options)
		return func(dst, line []byte, _ int) ([]byte, error) { return detokenizer.Append(dst, line), nil }
	})
}

func main() {
	cli.Main(cli.Program{
		Name:    "detokenize",
		Summary: "Join tokens into ordinary sentences, undoing tokenize and segment-words.",
		Details: "Without --reversible, the output is that of Moses's detokenizer.perl. For text that people will read, add --typographic; " +
			"-l ja and -l zh imply it.",
		Examples: []string{
			"detokenize -l en --capitalize < test.tok.en",
			"echo '„ Um 10 : 30 geht ’ s los . “' | detokenize -l de --typographic",
			"echo 'Ja ￭, (￭ fast ￭) immer ￭!' | detokenize --reversible",
		},
	}, &command{})
}
