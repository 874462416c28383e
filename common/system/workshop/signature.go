package workshop

import (
	"crypto/sha256"
	"fmt"
	"hash"
	"os"
	"regexp"
	"strings"

	"phrasepipe/common/system"
)

// Step is all that a step's results depend on.
type Step struct {
	Command []string // a shell function and its arguments
	Inputs  []string // files, of which only the content counts
	// Functions is every function of the recipe, as bash's declare -f prints them.
	Functions string
	// Pipelines is the directory of the scripts. The programs are in ../bin.
	Pipelines string
}

// Signature changes when the command, an input, or any code that the command can
// reach has changed: functions, scripts and programs.
func (s Step) Signature() (string, error) {
	code := codeWalker{Step: s, sum: sha256.New(), functions: splitFunctions(s.Functions), seen: map[string]bool{}}
	_, _ = fmt.Fprintf(code.sum, "%q\n", s.Command)
	for _, path := range s.Inputs {
		file, err := system.Identify("", path)
		if err != nil {
			return "", err
		}
		_, _ = fmt.Fprintln(code.sum, file.Size, file.Sum)
	}
	code.walk(strings.Join(s.Command, " "))
	return fmt.Sprintf("%.16x", code.sum.Sum(nil)), nil
}

var (
	functionStart = regexp.MustCompile(`(?m)^(\S+) \(\) $`)
	// A name is a script, as in $PIPELINES/tune, or a word that may call something.
	name    = regexp.MustCompile(`\$PIPELINES/[\w./-]+|[A-Za-z_][\w-]*`)
	comment = regexp.MustCompile(`(?m)^\s*#.*`)
)

func splitFunctions(text string) map[string]string {
	functions := map[string]string{}
	starts := functionStart.FindAllStringSubmatchIndex(text, -1)
	for i := len(starts) - 1; i >= 0; i-- {
		functions[text[starts[i][2]:starts[i][3]]] += text[starts[i][0]:]
		text = text[:starts[i][0]]
	}
	return functions
}

type codeWalker struct {
	Step
	sum       hash.Hash
	functions map[string]string
	seen      map[string]bool
}

// walk adds what each word of some shell code names, and what that names in turn. A
// word that only looks like a call costs at most a needless rerun.
func (c *codeWalker) walk(code string) {
	for _, word := range name.FindAllString(code, -1) {
		if c.seen[word] {
			continue
		}
		c.seen[word] = true
		text := c.functions[word]
		if script, ok := strings.CutPrefix(word, "$PIPELINES"); ok {
			content, _ := os.ReadFile(c.Pipelines + script)
			text = comment.ReplaceAllString(string(content), "")
		} else if program, err := system.Identify(c.Pipelines+"/../bin", word); err == nil {
			_, _ = fmt.Fprintln(c.sum, program)
		}
		_, _ = fmt.Fprint(c.sum, text)
		c.walk(text)
	}
}
