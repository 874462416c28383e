// Command detokenize joins tokens into ordinary sentences.
package main

import (
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/tokenize"
)

type command struct {
	Language    tokenize.Language `short:"l" default:"en" placeholder:"LANG" help:"Language of the text (default en)."`
	Typographic bool              `short:"t" help:"Also join what Moses leaves apart: curved quotes and apostrophes, 10:30, and/or, addresses."`
	Capitalize  bool              `short:"u" help:"Give each line's first letter a capital."`
	NoUnescape  bool              `help:"Leave &amp; and the like as they are, for text from tokenize --no-escape."`
}

func (c *command) Run(env *cli.Env) error {
	return env.Map(func() stream.LineFunc {
		detokenizer := tokenize.NewDetokenizer(tokenize.DetokenizerOptions(*c))
		return func(dst, line []byte, _ int) ([]byte, error) { return detokenizer.Append(dst, line), nil }
	})
}

func main() {
	cli.Main(cli.Program{
		Name:    "detokenize",
		Summary: "Join tokens into ordinary sentences, undoing tokenize and segment-words.",
		Details: "The output is that of Moses's detokenizer.perl. For text that people will read, add --typographic; " +
			"-l ja and -l zh imply it.",
		Examples: []string{
			"detokenize -l en --capitalize < test.tok.en",
			"echo '„ Um 10 : 30 geht ’ s los . “' | detokenize -l de --typographic",
		},
	}, &command{})
}
