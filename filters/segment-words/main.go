// Command segment-words puts spaces between the words of scripts that have none.
package main

import (
	"runtime/debug"

	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/segment"
	"phrasepipe/common/text/segment/japanese"
	"phrasepipe/common/text/tokenize"
)

type command struct {
	Language tokenize.Language `short:"l" required:"" placeholder:"LANG" help:"ja is cut into words by kagome, zh into characters, and th, lo, km, my and bo into clusters."`
	Words    string            `placeholder:"FILE" help:"Cut by this list instead: a word a line, perhaps followed by its count."`
}

func (c *command) Run(env *cli.Env) error {
	newMethod, err := c.method()
	if err != nil {
		return err
	}
	return env.Map(func() stream.LineFunc {
		segmenter := &segment.Segmenter{Method: newMethod(), Syllabic: segment.IsSyllabic(c.Language)}
		return func(dst, line []byte, _ int) ([]byte, error) { return segmenter.Append(dst, line), nil }
	})
}

func (c *command) method() (func() segment.Method, error) {
	switch {
	case c.Language != "ja" && c.Language != "zh" && !segment.IsSyllabic(c.Language):
		return nil, cli.Usagef("--language must be ja, zh, th, lo, km, my or bo; text with spaces needs only tokenize")
	case c.Words != "":
		list, err := stream.ReadFile(c.Words, segment.ReadWordList)
		return list.Method, err
	case c.Language == "ja":
		debug.SetGCPercent(25) // the dictionary is most of the heap, and is never garbage
		return func() segment.Method { return japanese.Words }, nil
	}
	return func() segment.Method { return segment.Characters }, nil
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
