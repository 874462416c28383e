// Command tokenize splits punctuation from words.
package main

import (
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/percolumn"
	"phrasepipe/common/text/reversible"
	"phrasepipe/common/text/segment"
	"phrasepipe/common/text/tokenize"
)

type command struct {
	Apply apply `cmd:"" default:"withargs" help:"Tokenize text (the default)."`
	Train train `cmd:"" help:"Learn from raw text which signs are letters, for --reversible --model."`
}

type apply struct {
	Language             cli.List `short:"l" default:"en" placeholder:"LANG" help:"Language of the text, or of each column, as in de,en (default en)."`
	Reversible           bool     `xor:"hyphens,punctuation,tags,marks" help:"Record the spacing with ￭, so that detokenize --reversible gives back the same text."`
	Model                string   `placeholder:"FILE" help:"With --reversible: the signs that are letters, from tokenize train."`
	Words                string   `placeholder:"FILE" help:"With --reversible: cut scripts without spaces by this list, as segment-words does."`
	AggressiveHyphens    bool     `short:"a" xor:"hyphens" help:"Split well-known into well @-@ known."`
	NoEscape             bool     `help:"Leave & | < > ' \" [ ] as they are."`
	NormalizePunctuation bool     `xor:"punctuation" help:"First turn curved quotes, dashes and … into ASCII."`
	Prefixes             string   `placeholder:"FILE" help:"Abbreviations in Moses's nonbreaking_prefix format, in place of the built-in list."`
	Protected            string   `placeholder:"FILE" help:"Perl regular expressions, one a line, whose matches stay whole."`
	SkipTags             bool     `short:"x" xor:"tags" help:"Copy lines that start with < and end with >."`
	SplitMarks           bool     `xor:"marks" help:"As Moses does, cut words at combining marks and do not normalize to NFC."`
	cli.ColumnFlag
}

func (c *apply) Run(env *cli.Env) error {
	if !c.Reversible && (c.Model != "" || c.Words != "") {
		return cli.Usagef("--model and --words need --reversible")
	}
	languages, err := percolumn.Languages(c.ColumnFlag, c.Language)
	if err != nil {
		return err
	}
	abbreviations, err := percolumn.Files(c.ColumnFlag, "--prefixes", c.Prefixes, tokenize.ReadAbbreviations)
	if err != nil {
		return err
	}
	patterns, err := percolumn.Files(c.ColumnFlag, "--protected", c.Protected, tokenize.ReadPatterns)
	if err != nil {
		return err
	}
	if c.Reversible {
		return c.runReversible(env, languages, abbreviations, patterns)
	}
	return c.MapEach(env, env.Stdin(), func(nth int) stream.LineFunc {
		tokenizer := tokenize.NewTokenizer(tokenize.TokenizerOptions{
			Language:             languages[nth],
			Abbreviations:        abbreviations[nth],
			Protected:            patterns[nth],
			AggressiveHyphens:    c.AggressiveHyphens,
			NoEscape:             c.NoEscape,
			NormalizePunctuation: c.NormalizePunctuation,
			SkipTags:             c.SkipTags,
			SplitMarks:           c.SplitMarks,
		})
		return func(dst, line []byte, _ int) ([]byte, error) { return tokenizer.Append(dst, line) }
	})
}

func (c *apply) runReversible(env *cli.Env, languages []tokenize.Language, abbreviations []*tokenize.Abbreviations, patterns []tokenize.Patterns) error {
	signs, err := percolumn.Files(c.ColumnFlag, "--model", c.Model, reversible.ReadSigns)
	if err != nil {
		return err
	}
	words, err := percolumn.Files(c.ColumnFlag, "--words", c.Words, segment.ReadWordList)
	if err != nil {
		return err
	}
	env.Stdin().Keep = stream.KeepOddSpaces
	return c.MapEach(env, env.Stdin(), func(nth int) stream.LineFunc {
		tokenizer := reversible.New(reversible.Options{
			Language: languages[nth], Signs: signs[nth], Abbreviations: abbreviations[nth], Words: words[nth], NoEscape: c.NoEscape,
		})
		return func(dst, line []byte, _ int) ([]byte, error) {
			spans, err := reversible.Matches(patterns[nth], line)
			return tokenizer.Append(dst, line, spans...), err
		}
	})
}

type train struct {
	Language tokenize.Language `short:"l" placeholder:"LANG" help:"Language of the text. Only what differs from its own rules is learned."`
	cli.ColumnFlag
}

func (c *train) Run(env *cli.Env) error {
	if err := c.Only(env.Stdin(), 1); err != nil {
		return err
	}
	learner := reversible.Learner{Language: c.Language}
	if err := env.Stdin().Each(func(line []byte) error { learner.Add(line); return nil }); err != nil {
		return err
	}
	return learner.Signs().Write(env.Out)
}

func main() {
	cli.Main(cli.Program{
		Name:    "tokenize",
		Summary: "Split punctuation from words, as Moses's tokenizer.perl does, or so that it can be undone.",
		Details: "Without --reversible, put Japanese and Chinese through segment-words first. " +
			"A language with no built-in list of abbreviations gets the English one. detokenize goes the other way.",
		Examples: []string{
			"tokenize -l de < test.de | lowercase",
			`echo "Dr. Lee doesn't pay \$1,200." | tokenize --no-escape`,
			"paste test.de test.en | cat -n | tokenize -l de,en --column 2,3",
			"tokenize -l de --reversible < test.de | detokenize --reversible | cmp - test.de",
			"tokenize train -l en < train.en > signs.en",
			"tokenize -l en --reversible --model signs.en < test.en",
		},
	}, &command{})
}
