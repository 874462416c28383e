package system

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

const format1 = `format 1
source-lang de
target-lang en
text raw
case true
source-form words
decode --rules --mbr --set posterior-scale=5 --pop-limit=20
rerank yes
k 100
featurize --model1 model1.bin --no-model1-links --attention attention.bin --lm 1-gram.bin --lm 2-gram.bin --view-lm class:classes.target=class.bin --add length,posterior
dialogues 
`

func read(text string) (*Manifest, error) { return ReadManifest(stream.FromString("settings", text)) }

func TestFormat1BecomesTyped(t *testing.T) {
	m, err := read(format1)
	testkit.Check(t, err)
	decoder := Decoder{MBR: true, Rules: true, Changes: []string{"posterior-scale=5", "cube-pruning-pop-limit=20"}}
	if f := m.Featurizers; !reflect.DeepEqual(m.Decoder, decoder) || m.Dialogues || !f.NoModel1Links || f.Model1 != "model1.bin" || f.Attention != "attention.bin" ||
		!slices.Equal(f.LMs, []string{"1-gram.bin", "2-gram.bin"}) || !slices.Equal(f.Add, []string{"length", "posterior"}) {
		t.Errorf("read as %+v", m)
	}
}

func TestManifestsAreData(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"--rules", "--output victim", `settings:7: a system cannot give "--output"`},
		{"--rules", "--output=victim", `settings:7: a system cannot give "--output"`},
		{"--rules", "-f other.ini", `settings:7: a system cannot give "-f"`},
		{"--add length,posterior", "--source /etc/hosts", `settings:10: a system cannot give "--source"`},
		{"--add length,posterior", "--joint", `settings:10: a system cannot give "--joint"`},
		{"case true", "case restore", "settings:5: case is one of"},
		{"case true", "colour red", `settings:5: "colour" is not a setting`},
		{"case true\n", "", "there is no line for case"},
		{"k 100", "k 0", "settings:9: k is a whole number"},
		{"k 100", "text raw", "settings:9: text is given twice"},
		{"k 100", "file ../x 1 xxh64:0000000000000001", "outside the system's directory"},
		{"format 1", "format 3", "upgrade phrasepipe"},
		{"format 1", "format 2", `settings:7: "decode" is not a setting`},
	} {
		if _, err := read(strings.Replace(format1, c.old, c.new, 1)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.new, err, c.want)
		}
	}
}

func FuzzManifestSurvivesWriting(f *testing.F) {
	f.Add(format1)
	f.Add("format 2\nsource-lang a\ntarget-lang b\ntext tokenized\ncase keep\nfile moses.ini 7 xxh64:00000000000000ff crc32c:0000000a\n")
	f.Fuzz(func(t *testing.T, text string) {
		m, err := read(text)
		if err != nil {
			return
		}
		m.Format = Format
		if again, err := read(m.String()); err != nil || !reflect.DeepEqual(again, m) {
			t.Errorf("%q reads as %+v, %v", m, again, err)
		}
	})
}

func writeFiles(t *testing.T, dir string, files map[string]string) {
	t.Helper()
	for name, content := range files {
		testkit.Check(t, os.MkdirAll(filepath.Dir(pathIn(dir, name)), 0o777))
		testkit.Check(t, os.WriteFile(pathIn(dir, name), []byte(content), 0o666))
	}
}

// version makes the files of a system, each of which says what version it is.
func version(t *testing.T, n int) (dir string, manifest Manifest) {
	dir, config := t.TempDir(), "[feature]\n"
	for _, name := range []string{"rules.bin", fmt.Sprintf("only%d.bin", n), fmt.Sprintf("parity/%d.bin", n%2)} {
		config += "KENLM path=" + name + "\n"
		writeFiles(t, dir, map[string]string{name: fmt.Sprintf("# %d\n", n)})
	}
	writeFiles(t, dir, map[string]string{ConfigName: fmt.Sprintf("# %d\n%s", n, config)})
	return dir, Manifest{Text: Text{SourceLang: "de", TargetLang: "en", Tokens: AsGiven, Case: KeepCase}, ListSize: n}
}

// loadVersion fails unless the manifest and all files are of one version.
func loadVersion(dir string) (int, error) {
	return Load(dir, func(s *System) (int, error) {
		names, err := s.neededFiles()
		for _, name := range names {
			if text, err := os.ReadFile(s.Path(name)); !strings.HasPrefix(string(text), fmt.Sprintf("# %d\n", s.ListSize)) {
				return 0, errors.Join(err, fmt.Errorf("%s has %q in version %d", name, text, s.ListSize))
			}
		}
		return s.ListSize, err
	})
}

func listDir(t *testing.T, dir string) (names []string) {
	testkit.Check(t, filepath.WalkDir(dir, func(path string, entry os.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			names = append(names, strings.TrimPrefix(path, dir+"/"))
		}
		return err
	}))
	return names
}

// Publishing is stopped before each of its changes, and in seeded runs several times over.
func TestSwitchIsAllOrNothing(t *testing.T) {
	random, stopped := rand.New(rand.NewPCG(1, 2)), errors.New("stopped")
	users := map[string]string{"tuned.ini": "mine", "parity/notes": "mine too"}
	for first, finished := 0, false; !finished; first++ {
		dir := t.TempDir()
		writeFiles(t, dir, users)
		from, manifest := version(t, 1)
		if first%2 == 1 {
			testkit.Check(t, os.CopyFS(dir, os.DirFS(from)))
			writeFiles(t, dir, map[string]string{ManifestName: "format 1\nsource-lang de\ntarget-lang en\ntext tokenized\ncase keep\nk 1\n"})
		} else {
			testkit.Check(t, Publisher{Dir: dir}.Publish(manifest, from, nil))
		}
		current := 1
		for i, allowed := range []int{first / 2, random.IntN(30), 1000} {
			n := i + 2
			from, manifest := version(t, n)
			err := Publisher{Dir: dir, beforeChange: func() error {
				if allowed--; allowed < 0 {
					return stopped
				}
				return nil
			}}.Publish(manifest, from, nil)
			finished = finished || i == 0 && err == nil
			found, loadErr := loadVersion(dir)
			if loadErr != nil || found != n && (found != current || err == nil) || err != nil && !errors.Is(err, stopped) {
				t.Fatalf("stop %d, version %d: publishing gave %v; found version %d, %v", first/2, n, err, found, loadErr)
			}
			current = found
		}
		want := append(slices.Collect(maps.Keys(users)), ConfigName, ManifestName, "rules.bin", "only4.bin", "parity/0.bin")
		if slices.Sort(want); !slices.Equal(listDir(t, dir), want) {
			t.Fatalf("stop %d left %v", first/2, listDir(t, dir))
		}
		for name, content := range users {
			if text, _ := os.ReadFile(pathIn(dir, name)); string(text) != content {
				t.Fatalf("the user's %s is now %q", name, text)
			}
		}
	}
}

func TestAmendingIsAllOrNothing(t *testing.T) {
	stopped := errors.New("stopped")
	amend := func(dir, content string, allowed int) error {
		corrections := &Corrections{Pairs: []byte(content), Rules: []byte(content)}
		return Publisher{Dir: dir, Corrections: corrections, beforeChange: func() error {
			if allowed--; allowed < 0 {
				return stopped
			}
			return nil
		}}.Amend()
	}
	load := func(dir string) string {
		both, err := Load(dir, func(s *System) (string, error) {
			pairs, _ := os.ReadFile(s.Path(CorrectionsName))
			rules, _ := os.ReadFile(s.Path(LearntName))
			return fmt.Sprint(string(pairs), string(rules), s.EditedCorrections), nil
		})
		testkit.Check(t, err)
		return both
	}
	for allowed, err := 0, stopped; err != nil; allowed++ {
		dir := t.TempDir()
		from, manifest := version(t, 1)
		testkit.Check(t, Publisher{Dir: dir, Corrections: &Corrections{Pairs: []byte("a"), Rules: []byte("a")}}.Publish(manifest, from, nil))
		files := listDir(t, dir)
		err = amend(dir, "b", allowed)
		if found := load(dir); found != "bbfalse" && (found != "aafalse" || err == nil) || err != nil && !errors.Is(err, stopped) {
			t.Fatalf("stop %d: amending gave %v, and left %s", allowed, err, found)
		}
		testkit.Check(t, amend(dir, "c", 1000))
		if found := load(dir); found != "ccfalse" || !slices.Equal(listDir(t, dir), files) {
			t.Fatalf("after stop %d there is %s in %v", allowed, found, listDir(t, dir))
		}
	}
}

func TestReadersNeverSeeAMixture(t *testing.T) {
	dir, done := t.TempDir(), make(chan error)
	publish := func(n int) error {
		from, manifest := version(t, n)
		return Publisher{Dir: dir}.Publish(manifest, from, nil)
	}
	testkit.Check(t, publish(1))
	go func() {
		var err error
		for n := 2; n < 12 && err == nil; n++ {
			err = publish(n)
		}
		done <- err
	}()
	for {
		select {
		case err := <-done:
			testkit.Check(t, err)
			return
		default:
			if _, err := loadVersion(dir); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestCksumAgreesWithTheProgram(t *testing.T) {
	for _, size := range []int{0, 1, 255, 256, 300_000} {
		path := testkit.WriteFile(t, "file", strings.Repeat("ab\n", size)[:size])
		printed, err := exec.Command("cksum", path).Output()
		testkit.Check(t, err)
		if got := cksum(path); !strings.HasPrefix(string(printed), got+" ") {
			t.Errorf("got %q, want %q", got, printed)
		}
	}
}
