package filters

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"phrasepipe/common/sys/testkit"
)

// exampleFiles makes the files that examples take for granted, from the start
// of the demo corpus. docs/architecture.md lists them.
const exampleFiles = `
for lang in de en; do
  head -n 800 "$ROOT/testdata/demo/train.$lang" > train.$lang
  head -n 200 train.$lang > tiny.$lang
  for set in dev test; do head -n 30 "$ROOT/testdata/demo/$set.$lang" > $set.$lang; done
  for set in train dev test; do tokenize -l $lang < $set.$lang | lowercase > $set.tok.$lang; done
done
mkdir multi30k && cp {train,dev,test}.{de,en} multi30k
pair-lines train.tok.de train.tok.en > pairs.tsv
align-words < pairs.tsv > aligned.tsv
score-lexicon < aligned.tsv > lexicon.tsv
extract-rules --grammar hiero --tight < aligned.tsv | score-rules --lexicon lexicon.tsv > rules.tsv
train-lm --order 3 < train.tok.en > lm.arpa
cp "$ROOT/testdata/example.ini" moses.ini
for set in dev test; do decode-kbest -f moses.ini -k 20 < $set.tok.de > $set.kbest; done
`

// prelude runs make in the checkout, but not the targets that run this test.
const prelude = `make() { case ${1:-} in test | lint) ;; *) command make -s -C "$ROOT" "$@" ;; esac; }` + "\n"

func shell(t *testing.T, dir, script string) {
	t.Helper()
	command := exec.Command("bash", "-euo", "pipefail", "-c", script)
	command.Dir = dir
	command.Env = append(os.Environ(), "ROOT="+testkit.Root())
	var stderr strings.Builder
	command.Stderr = &stderr
	if err := command.Run(); err != nil {
		t.Fatalf("%v\n%s\n%s", err, script, stderr.String())
	}
}

func glob(t *testing.T, patterns ...string) (files []string) {
	t.Helper()
	for _, pattern := range patterns {
		matches, err := filepath.Glob(filepath.Join(testkit.Root(), pattern))
		testkit.Check(t, err)
		for _, match := range matches {
			if info, err := os.Stat(match); err == nil && !info.IsDir() {
				files = append(files, match)
			}
		}
	}
	return files
}

var (
	shellBlock   = regexp.MustCompile("(?ms)^```sh\n(.*?)^```")
	helpExamples = regexp.MustCompile(`(?m)^Examples?:\n((?:  .*\n)+)`)
)

// TestExamples runs each page's sh blocks, and each program's --help examples,
// in order, in a directory of their own.
func TestExamples(t *testing.T) {
	t.Parallel()
	fixture := t.TempDir()
	shell(t, fixture, exampleFiles)
	run := func(file, text string, pattern *regexp.Regexp) {
		script := ""
		for _, match := range pattern.FindAllStringSubmatch(text, -1) {
			script += match[1]
		}
		name := strings.TrimPrefix(file, testkit.Root()+"/")
		if script == "" {
			if strings.HasPrefix(name, "bin/") {
				t.Errorf("%s --help has no example", name)
			}
			return
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			testkit.Check(t, os.CopyFS(dir, os.DirFS(fixture)))
			for _, link := range []string{"pipelines", "bin"} {
				testkit.Check(t, os.Symlink(filepath.Join(testkit.Root(), link), filepath.Join(dir, link)))
			}
			shell(t, dir, prelude+script)
		})
	}
	for _, page := range glob(t, "README.md", "docs/*.md") {
		text, err := os.ReadFile(page)
		testkit.Check(t, err)
		run(page, string(text), shellBlock)
	}
	for _, program := range glob(t, "bin/*", "pipelines/*", "pipelines/compat/*") {
		help, err := exec.Command(program, "--help").Output()
		if err != nil {
			t.Errorf("%s --help: %v", program, err)
		}
		run(program, string(help), helpExamples)
	}
}
