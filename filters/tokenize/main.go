// Command tokenize splits punctuation from words.
package main

import (
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/reversible"
	"phrasepipe/common/text/segment"
	"phrasepipe/common/text/tokenize"
)

type command struct {
	Apply apply `cmd:"" default:"withargs" help:"Tokenize text (the default)."`
	Train train `cmd:"" help:"Learn from raw text which signs are letters, for --reversible --model."`
}

type apply struct {
	Language             tokenize.Language `short:"l" default:"en" placeholder:"LANG" help:"Language of the text (default en)."`
	Reversible           bool              `xor:"hyphens,punctuation,tags,marks" help:"Record the spacing with ￭, so that detokenize --reversible gives back the same text."`
	Model                string            `placeholder:"FILE" help:"With --reversible: the signs that are letters, from tokenize train."`
	Words                string            `placeholder:"FILE" help:"With --reversible: cut scripts without spaces by this list, as segment-words does."`
	AggressiveHyphens    bool              `short:"a" xor:"hyphens" help:"Split well-known into well @-@ known."`
	NoEscape             bool              `help:"Leave & | < > ' \" [ ] as they are."`
	NormalizePunctuation bool              `xor:"punctuation" help:"First turn curved quotes, dashes and … into ASCII."`
	Prefixes             string            `placeholder:"FILE" help:"Abbreviations in Moses's nonbreaking_prefix format, in place of the built-in list."`
	Protected            string            `placeholder:"FILE" help:"Perl regular expressions, one a line, whose matches stay whole."`
	SkipTags             bool              `short:"x" xor:"tags" help:"Copy lines that start with < and end with >."`
	SplitMarks           bool              `xor:"marks" help:"As Moses does, cut words at combining marks and do not normalize to NFC."`
}

func (c *apply) Run(env *cli.Env) error {
	if !c.Reversible && (c.Model != "" || c.Words != "") {
		return cli.Usagef("--model and --words need --reversible")
	}
	abbreviations, err := readIfNamed(c.Prefixes, tokenize.ReadAbbreviations)
	if err != nil {
		return err
	}
	patterns, err := readIfNamed(c.Protected, tokenize.ReadPatterns)
	if err != nil {
		return err
	}
	if c.Reversible {
		return c.runReversible(env, abbreviations, patterns)
	}
	return env.Map(func() stream.LineFunc {
		tokenizer := tokenize.NewTokenizer(tokenize.TokenizerOptions{
			Language:             c.Language,
			Abbreviations:        abbreviations,
			Protected:            patterns,
			AggressiveHyphens:    c.AggressiveHyphens,
			NoEscape:             c.NoEscape,
			NormalizePunctuation: c.NormalizePunctuation,
			SkipTags:             c.SkipTags,
			SplitMarks:           c.SplitMarks,
		})
		return func(dst, line []byte, _ int) ([]byte, error) { return tokenizer.Append(dst, line) }
	})
}

func (c *apply) runReversible(env *cli.Env, abbreviations *tokenize.Abbreviations, patterns tokenize.Patterns) (err error) {
	options := reversible.Options{Language: c.Language, Abbreviations: abbreviations, NoEscape: c.NoEscape}
	if options.Signs, err = readIfNamed(c.Model, reversible.ReadSigns); err != nil {
		return err
	}
	if options.Words, err = readIfNamed(c.Words, segment.ReadWordList); err != nil {
		return err
	}
	return env.Map(func() stream.LineFunc {
		tokenizer := reversible.New(options)
		return func(dst, line []byte, _ int) ([]byte, error) {
			spans, err := reversible.Matches(patterns, line)
			return tokenizer.Append(dst, line, spans...), err
		}
	})
}

func readIfNamed[T any](path string, read func(*stream.Reader) (T, error)) (result T, err error) {
	if path == "" {
		return result, nil
	}
	return stream.ReadFile(path, read)
}

type train struct {
	Language tokenize.Language `short:"l" placeholder:"LANG" help:"Language of the text. Only what differs from its own rules is learned."`
}

func (c *train) Run(env *cli.Env) error {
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
			"tokenize -l de --reversible < test.de | detokenize --reversible | cmp - test.de",
			"tokenize train -l en < train.en > signs.en",
			"tokenize -l en --reversible --model signs.en < test.en",
		},
	}, &command{})
}
