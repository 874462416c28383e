// Command tokenize splits punctuation from words.
package main

import (
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/tokenize"
)

type command struct {
	Language             tokenize.Language `short:"l" default:"en" placeholder:"LANG" help:"Language of the text (default en)."`
	AggressiveHyphens    bool              `short:"a" help:"Split well-known into well @-@ known."`
	NoEscape             bool              `help:"Leave & | < > ' \" [ ] as they are."`
	NormalizePunctuation bool              `help:"First turn curved quotes, dashes and … into ASCII."`
	Prefixes             string            `placeholder:"FILE" help:"Abbreviations in Moses's nonbreaking_prefix format, in place of the built-in list."`
	Protected            string            `placeholder:"FILE" help:"Perl regular expressions, one a line, whose matches stay whole."`
	SkipTags             bool              `short:"x" help:"Copy lines that start with < and end with >."`
	SplitMarks           bool              `help:"As Moses does, cut words at combining marks and do not normalize to NFC."`
}

func (c *command) Run(env *cli.Env) (err error) {
	options := tokenize.TokenizerOptions{
		Language:             c.Language,
		AggressiveHyphens:    c.AggressiveHyphens,
		NoEscape:             c.NoEscape,
		NormalizePunctuation: c.NormalizePunctuation,
		SkipTags:             c.SkipTags,
		SplitMarks:           c.SplitMarks,
	}
	if options.Abbreviations, err = readIfNamed(c.Prefixes, tokenize.ReadAbbreviations); err != nil {
		return err
	}
	if options.Protected, err = readIfNamed(c.Protected, tokenize.ReadPatterns); err != nil {
		return err
	}
	return env.Map(func() stream.LineFunc {
		tokenizer := tokenize.NewTokenizer(options)
		return func(dst, line []byte, _ int) ([]byte, error) { return tokenizer.Append(dst, line) }
	})
}

func readIfNamed[T any](path string, read func(*stream.Reader) (T, error)) (result T, err error) {
	if path == "" {
		return result, nil
	}
	return stream.ReadFile(path, read)
}

func main() {
	cli.Main(cli.Program{
		Name:    "tokenize",
		Summary: "Split punctuation from words, as Moses's tokenizer.perl does.",
		Details: "Abbreviations are built in for bg ca cs da de el en es fi fr hu it nl no pl pt ro ru sk sl sv tr uk; " +
			"other languages get the English list. Put Japanese and Chinese through segment-words first. " +
			"detokenize goes the other way.",
		Examples: []string{
			"tokenize -l de < test.de | lowercase",
			`echo "Dr. Lee doesn't pay \$1,200." | tokenize --no-escape`,
		},
	}, &command{})
}
