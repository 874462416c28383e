// Command align-sentences turns two translated documents into sentence pairs.
package main

import (
	"runtime/debug"
	"strconv"

	"phrasepipe/common/align/sentence"
	"phrasepipe/common/format/pairfile"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/stream"
)

type command struct {
	Source       string   `arg:"" help:"A document, one sentence a line."`
	Target       string   `arg:"" help:"Its translation, one sentence a line."`
	Numbers      bool     `help:"Write line numbers from 0, such as 8,9<TAB>10, instead of the text."`
	Score        bool     `help:"Add a column with the probability that the pair is exactly right."`
	KeepUnpaired bool     `help:"Also write each line that has no translation, with an empty other side."`
	Dictionary   []string `sep:"none" placeholder:"FILE" help:"Known translations: source<TAB>target lines, or any file that pair-lines reads. May be repeated."`
	SourceLang   string   `placeholder:"LANG" help:"The source's language, to choose among those of a dictionary."`
	TargetLang   string   `placeholder:"LANG" help:"The target's language, likewise."`
	cli.SortFlags
}

const leastMemory = 32 << 20

func (c command) Run(env *cli.Env) error {
	switch {
	case c.Memory < leastMemory:
		return cli.Usagef("--memory must be at least 32M")
	case c.Dictionary == nil && c.SourceLang+c.TargetLang != "":
		return cli.Usagef("--source-lang and --target-lang serve only --dictionary; the documents need no language")
	}
	if err := cli.CheckStdinOnce(append([]string{c.Source, c.Target}, c.Dictionary...)); err != nil {
		return err
	}
	debug.SetMemoryLimit(int64(c.Memory)*9/10 - leastMemory/4)
	dictionary, err := c.readDictionary(env)
	if err != nil {
		return err
	}
	documents, err := c.readDocuments(env)
	if err != nil {
		return err
	}
	var line []byte
	var paired [2]int
	options := sentence.Options{Dictionary: dictionary, Threads: env.Threads, Memory: int64(c.Memory)}
	err = sentence.Align(documents[0], documents[1], options, func(g *sentence.Group) error {
		if g.Paired() {
			paired[0], paired[1] = paired[0]+len(g.Lines[0]), paired[1]+len(g.Lines[1])
		} else if !c.KeepUnpaired {
			return nil
		}
		line = c.appendGroup(line[:0], g)
		_, err := env.Out.Write(line)
		return err
	})
	if err == nil {
		c.report(env, documents, paired, dictionary)
	}
	return err
}

func (c command) readDictionary(env *cli.Env) (*sentence.Dictionary, error) {
	dictionary := new(sentence.Dictionary)
	options := pairfile.Options{SourceLang: c.SourceLang, TargetLang: c.TargetLang, Opener: env.Opener}
	for _, path := range c.Dictionary {
		notes, err := cli.Read(env, path, func(in *stream.Reader) ([]string, error) { return dictionary.Read(in, options) })
		if err != nil {
			return nil, err
		}
		for _, note := range notes {
			env.Warnf("%s", note)
		}
	}
	return dictionary, nil
}

func (c command) readDocuments(env *cli.Env) (documents [2]*sentence.Document, err error) {
	var inputs [2]*stream.Reader
	for side, path := range []string{c.Source, c.Target} {
		if inputs[side], err = env.Open(path); err != nil {
			return documents, err
		}
	}
	err = parallel.For(env.Threads, len(inputs), func(_, side int) (err error) {
		documents[side], err = sentence.Read(inputs[side], c.Spill())
		return err
	})
	return documents, err
}

func (c command) appendGroup(dst []byte, g *sentence.Group) []byte {
	if c.Numbers {
		dst = g.AppendNumbers(dst)
	} else {
		dst = g.AppendText(dst)
	}
	if c.Score {
		dst = strconv.AppendFloat(append(dst, '\t'), g.Probability, 'f', 3, 64)
	}
	return append(dst, '\n')
}

func (c command) report(env *cli.Env, documents [2]*sentence.Document, paired [2]int, dictionary *sentence.Dictionary) {
	for side, d := range documents {
		if left := d.Sentences() - paired[side]; left > 0 && !c.KeepUnpaired {
			env.Warnf("%s: left out %d of %d sentences, which have no translation; --keep-unpaired writes them", d.Name, left, d.Sentences())
		}
		if d.Tabbed > 0 && !c.Numbers {
			env.Warnf("%s: lines whose tabs became spaces: %d", d.Name, d.Tabbed)
		}
	}
	if used, reversed := dictionary.Fit(); reversed {
		env.Warnf("the dictionary seems to go from the target to the source; swap its columns, or give --source-lang")
	} else if !used && c.Dictionary != nil {
		env.Warnf("no entry of the dictionary occurs in both documents")
	}
}

func main() {
	cli.Main(cli.Program{
		Name:    "align-sentences",
		Summary: "Pair the sentences of two translated documents, or of a corpus whose sides have drifted.",
		Details: `Each document has one sentence a line, raw or tokenized, in any script. Up to
five lines that translate one are joined. Lines with no translation are left out
and counted. Nothing need be known of the languages: the program starts from
lengths and shared spellings, and learns a lexicon from the documents themselves.`,
		Examples: []string{
			"sed '10d; 40,45d' train.en > damaged.en",
			"align-sentences train.de damaged.en > mended.tsv",
			"align-sentences --numbers --keep-unpaired train.de damaged.en > numbers.tsv",
		},
	}, &command{})
}
