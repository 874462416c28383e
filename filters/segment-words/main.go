// Command segment-words puts spaces between the words of scripts that have none.
package main

import (
	"runtime/debug"

	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/percolumn"
	"phrasepipe/common/text/segment"
	"phrasepipe/common/text/segment/japanese"
	"phrasepipe/common/text/tokenize"
)

type command struct {
	Language cli.List `short:"l" required:"" placeholder:"LANG" help:"ja is cut into words by kagome, zh into characters, and th, lo, km, my and bo into clusters."`
	Words    string   `placeholder:"FILE" help:"Cut by this list instead: a word a line, perhaps followed by its count."`
	cli.ColumnFlag
}

func (c *command) Run(env *cli.Env) error {
	languages, err := percolumn.Languages(c.ColumnFlag, c.Language)
	if err != nil {
		return err
	}
	for _, language := range languages {
		if language != "ja" && language != "zh" && !segment.IsSyllabic(language) {
			return cli.Usagef("--language must be ja, zh, th, lo, km, my or bo; text with spaces needs only tokenize")
		}
	}
	lists, err := percolumn.Files(c.ColumnFlag, "--words", c.Words, segment.ReadWordList)
	if err != nil {
		return err
	}
	return c.MapEach(env, env.Stdin(), func(nth int) stream.LineFunc {
		segmenter := &segment.Segmenter{Method: method(languages[nth], lists[nth]), Syllabic: segment.IsSyllabic(languages[nth])}
		return func(dst, line []byte, _ int) ([]byte, error) { return segmenter.Append(dst, line), nil }
	})
}

func method(language tokenize.Language, list *segment.WordList) segment.Method {
	switch {
	case list != nil:
		return list.Method()
	case language == "ja":
		debug.SetGCPercent(25) // the dictionary is most of the heap, and is never garbage
		return japanese.Words
	}
	return segment.Characters
}

func main() {
	cli.Main(cli.Program{
		Name:    "segment-words",
		Summary: "Put spaces between the words of Japanese, Chinese, Thai, Lao, Khmer or Burmese text.",
		Details: "Numbers and words in other scripts stay whole. Follow it with tokenize; for Japanese and Chinese, " +
			"detokenize undoes both. tokenize --reversible makes the same cuts by itself, and can always be undone.",
		Examples: []string{
			"echo '駅までの道を教えてください。' | segment-words -l ja | tokenize -l ja",
			`printf '%s\n' 北京 喜欢 > words.zh`,
			"echo '我喜欢北京。' | segment-words -l zh --words words.zh",
		},
	}, &command{})
}
