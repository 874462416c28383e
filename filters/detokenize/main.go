// Command detokenize joins tokens into ordinary sentences.
package main

import (
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/percolumn"
	"phrasepipe/common/text/tokenize"
)

type command struct {
	Language    cli.List `short:"l" default:"en" placeholder:"LANG" help:"Language of the text, or of each column, as in de,en (default en)."`
	Reversible  bool     `xor:"rules" help:"Join the tokens of tokenize --reversible. No language is needed."`
	Typographic bool     `short:"t" xor:"rules" help:"Also join what Moses leaves apart: curved quotes and apostrophes, 10:30, and/or, addresses."`
	Capitalize  bool     `short:"u" help:"Give each line's first letter a capital."`
	NoUnescape  bool     `help:"Leave &amp; and the like as they are, for text from tokenize --no-escape. Reversible tokens do not need it."`
	cli.ColumnFlag
}

func (c *command) Run(env *cli.Env) error {
	languages, err := percolumn.Languages(c.ColumnFlag, c.Language)
	if err != nil {
		return err
	}
	if c.Reversible {
		env.Out.Verbatim()
	}
	return c.MapEach(env, env.Stdin(), func(nth int) stream.LineFunc {
		detokenizer := tokenize.NewDetokenizer(tokenize.DetokenizerOptions{
			Language: languages[nth], Reversible: c.Reversible, Typographic: c.Typographic, Capitalize: c.Capitalize, NoUnescape: c.NoUnescape,
		})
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
