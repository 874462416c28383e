package main

import (
	"fmt"
	"slices"
	"strings"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/system/prepare"
	"phrasepipe/common/text/respell"
	"phrasepipe/common/text/translit"
)

type relativesCommand struct {
	Language string `arg:"" help:"The language of the text."`
}

func (c *relativesCommand) Run(env *cli.Env) error {
	relatives, err := prepare.FindRelatives(env.Stdin(), c.Language)
	if err != nil {
		return err
	}
	return relatives.Write(env.Out)
}

type respellCommand struct {
	Wanted string `arg:"" help:"Tokenized text with the wanted spelling."`
	Show   bool   `help:"Print the changes of letters instead, if there are any."`
}

func (c *respellCommand) Run(env *cli.Env) error {
	found, wanted := respell.Counts{}, respell.Counts{}
	_, err := cli.Read(env, c.Wanted, func(in *stream.Reader) (bool, error) {
		return true, in.Each(func(line []byte) error {
			wanted.Add(string(line))
			return nil
		})
	})
	if err != nil {
		return err
	}
	pairs, err := spill.ReadLines(env.Stdin(), "", 1, func(line []byte) error {
		pair, err := corpus.SplitPair(line)
		found.Add(string(pair.Target))
		return err
	})
	if err != nil {
		return err
	}
	defer pairs.Close()
	rules := respell.Learn(found, wanted)
	if c.Show {
		_, err = fmt.Fprint(env.Out, describe(rules))
		return err
	}
	return pairs.Each(func(line []byte, _ int) error {
		pair, _ := corpus.SplitPair(line)
		source, target := strings.Fields(string(pair.Source)), strings.Split(string(pair.Target), " ")
		for i, word := range target {
			if wanted[word] == 0 && !slices.Contains(source, word) { // one that the source has too is a name
				target[i] = rules.Apply(word)
			}
		}
		pair.Target = []byte(strings.Join(target, " "))
		_, err := env.Out.Write(append(pair.Append(nil), '\n'))
		return err
	})
}

func describe(rules respell.Rules) string {
	var changes []string
	for _, rule := range rules {
		changes = append(changes, fmt.Sprintf("%q for %q", prepare.Spell(rule.To), prepare.Spell(rule.From)))
	}
	return strings.Join(changes, ", ")
}

type transliteratorCommand struct {
	Dev string `arg:"" help:"Tokenized pairs that are not in the corpus."`
}

func (c *transliteratorCommand) Run(env *cli.Env) error {
	words, err := translit.ReadCorpus(env.Stdin())
	if err != nil {
		return err
	}
	model := translit.Mine(words.Pairs())
	trial, err := cli.Read(env, c.Dev, func(in *stream.Reader) (translit.Trial, error) { return words.Try(model, in) })
	if err != nil || !trial.IsWon() {
		return err
	}
	return model.Write(env.Out)
}
