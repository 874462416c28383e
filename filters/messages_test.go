package filters

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"phrasepipe/common/sys/testkit"
)

// kept are what a message must keep, spelt apart from the product's own patterns. The
// first must keep its order too, unless its arguments are numbered.
var kept = []*regexp.Regexp{
	regexp.MustCompile(`%(\d+\$)?[-+#0']*(\*|\d+)?(\.(\*|\d+))?(hh|ll|[hlLzjtZ])?[diouxXeEfFgGcspm%]`),
	regexp.MustCompile(`\{[^{}\s]*\}|</?[A-Za-z][^<>]*>|&#?\w+;`),
	regexp.MustCompile(`https?://[^\s<>"']*[\w/]|\B/[\w.-]+(/[\w.-]*\w)+`),
	regexp.MustCompile(`\B--[A-Za-z][\w-]*`),
	regexp.MustCompile(`^\s+|\s+$`),
	regexp.MustCompile(`\d+|_`),
}

func keepsEverything(source, translation string) bool {
	for i, pattern := range kept {
		from, to := pattern.FindAllString(source, -1), pattern.FindAllString(translation, -1)
		if i > 0 || strings.Contains(source, "$") {
			slices.Sort(from)
			slices.Sort(to)
		}
		if !slices.Equal(from, to) {
			return false
		}
	}
	return true
}

// trainOn makes the directory system in a new one, from raw English and German.
func trainOn(t *testing.T, corpus, flags string) (dir string) {
	t.Parallel()
	data := testkit.Data(t, "corpora/"+corpus)
	dir = t.TempDir()
	shell(t, dir, fmt.Sprintf(`ln -s %q data
		"$ROOT/pipelines/train" --source-lang en --target-lang de --train data/train --dev data/dev --out system %s`, data, flags))
	return dir
}

func TestSoftwareMessagesKeepTheirPieces(t *testing.T) {
	dir := trainOn(t, "catalogs", "")
	shell(t, dir, `for set in test rare; do run-system system < data/$set.en.gz > $set.out; done
		bleu --metric chrf --score-only data/test.de.gz < test.out > chrf`)
	for _, set := range []string{"test", "rare"} {
		sources, translations := testkit.Lines(t, filepath.Join(dir, "data", set+".en.gz")), testkit.Lines(t, filepath.Join(dir, set+".out"))
		harmed := 0
		for i, source := range sources {
			if !keepsEverything(source, translations[i]) {
				harmed++
				t.Logf("%q became %q", source, translations[i])
			}
		}
		if t.Logf("%s: %d of %d messages lost something", set, harmed, len(sources)); harmed*200 > len(sources) {
			t.Error("that is over 0.5%")
		}
	}
	chrF, err := strconv.ParseFloat(testkit.Lines(t, filepath.Join(dir, "chrf"))[0], 64)
	if t.Logf("chrF %.2f", chrF); err != nil || chrF < 50 {
		t.Errorf("chrF is under 50: %v", err)
	}

	// gettext's own checker compares each translation's format with its source's.
	shell(t, dir, `gzip -dc data/rare.en.gz data/test.en.gz | sed 's/[\\"]/\\&/g; s/.*/_("&");/' |
			xgettext --keyword=_ --language=C --from-code=UTF-8 --output=empty.po - 2> /dev/null
		run-system system --format po < empty.po > filled.po
		[ "$(grep -c '^#, fuzzy, c-format' filled.po)" -gt 350 ]`)
	if output, err := exec.Command("msgfmt", "-c", "--use-fuzzy", "-o", "/dev/null", filepath.Join(dir, "filled.po")).CombinedOutput(); err != nil {
		t.Errorf("msgfmt: %v\n%s", err, output)
	}
}

// elements maps the path of each element of a line, such as /ul/li, to the texts that it holds.
func elements(line string) (map[string][]string, error) {
	found, decoder := map[string][]string{}, xml.NewDecoder(strings.NewReader(line))
	var path, texts []string
	for {
		token, err := decoder.Token()
		switch token := token.(type) {
		case xml.StartElement:
			path, texts = append(path, token.Name.Local), append(texts, "")
		case xml.CharData:
			for i := range texts {
				texts[i] += string(token)
			}
		case xml.EndElement:
			key, last := strings.Join(path, "/"), len(path)-1
			found[key], path, texts = append(found[key], texts[last]), path[:last], texts[:last]
		case nil:
			if errors.Is(err, io.EOF) {
				err = nil
			}
			return found, err
		}
	}
}

func TestTagsHoldTheRightWords(t *testing.T) {
	dir := trainOn(t, "tagged", "--no-rerank --system phrase --tune-flags '--iterations 2'")
	shell(t, dir, `printf '%s\t%s\n' record Eintrag 'related list' 'verwandte Liste' users Nutzerschaft > glossary
		run-system system < data/test.en.gz > out; run-system system --glossary glossary < data/test.en.gz > with-terms`)
	read := func(name string) []string { return testkit.Lines(t, filepath.Join(dir, name)) }
	references, translations, withTerms := read("data/test.de.gz"), read("out"), read("with-terms")
	var tags, exact, overlapping, terms int
	for i, source := range read("data/test.en.gz") {
		want, err := elements(source)
		testkit.Check(t, err)
		right, _ := elements(references[i])
		got, err := elements(translations[i])
		if _, termsErr := elements(withTerms[i]); err != nil || termsErr != nil || len(got) != len(want) {
			t.Errorf("%s became %s: %v", source, translations[i], errors.Join(err, termsErr))
		}
		for path, texts := range want {
			if len(got[path]) != len(texts) {
				t.Errorf("%s became %s", source, translations[i])
			}
			for _, text := range got[path] {
				if tags++; slices.Contains(right[path], text) {
					exact++
				}
				if slices.ContainsFunc(strings.Fields(strings.ToLower(text)), func(word string) bool {
					return strings.Contains(strings.ToLower(strings.Join(right[path], " ")), word)
				}) {
					overlapping++
				}
			}
		}
		for term, translation := range map[string]string{"record": "eintrag", "related list": "verwandte liste", "users": "nutzerschaft"} {
			count := len(regexp.MustCompile(`(?i)(^|[ >(])`+term+`($|[ <,)]|\.( |$))`).FindAllString(source, -1))
			if terms += count; strings.Count(strings.ToLower(withTerms[i]), translation) < count {
				t.Errorf("%s is missing from %s", translation, withTerms[i])
			}
		}
	}
	t.Logf("of %d elements, %d hold the reference's text and %d a word of it; %d terms", tags, exact, overlapping, terms)
	if 100*exact < 35*tags || 100*overlapping < 70*tags || terms < 50 {
		t.Error("too few")
	}
}
