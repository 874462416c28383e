package filters

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"phrasepipe/common/sys/testkit"
)

// fetchSite is a loopback server and a working directory with a copy of
// fetch-corpus that is pointed at it. No test here reaches any other host.
type fetchSite struct {
	*testing.T
	dir, url string

	mutex    sync.Mutex
	handlers map[string]http.HandlerFunc // by path
	requests int
}

// pinnedFile is a line of pipelines/lib/corpora.sh.
type pinnedFile struct{ corpus, name, published, unpacked, path string }

func pinnedFiles(t *testing.T) (files []pinnedFile) {
	for _, line := range testkit.Lines(t, filepath.Join(testkit.Root(), "pipelines/lib/corpora.sh")) {
		if f := strings.Fields(line); len(f) == 5 && len(f[2]) == 2*sha256.Size {
			files = append(files, pinnedFile{f[0], f[1], f[2], f[3], "/" + f[4]})
		}
	}
	if len(files) != 12 {
		t.Fatalf("%d files are pinned, want six for each corpus", len(files))
	}
	return files
}

func (f pinnedFile) madeUpText() string { return "a line of " + f.corpus + "'s " + f.name + "\n" }

func serveBytes(data []byte) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(data) }
}

// newFetchSite serves nothing yet, and keeps the real checksums.
func newFetchSite(t *testing.T) *fetchSite {
	if _, err := exec.LookPath("curl"); err != nil {
		t.Skip("curl is not installed")
	}
	s := &fetchSite{T: t, dir: t.TempDir(), handlers: map[string]http.HandlerFunc{}}
	server := httptest.NewServer(s)
	t.Cleanup(server.Close)
	s.url = server.URL
	testkit.Check(t, os.CopyFS(filepath.Join(s.dir, "pipelines"), os.DirFS(filepath.Join(testkit.Root(), "pipelines"))))
	return s
}

// newMadeUpSite serves small files at the real paths, and pins their checksums.
func newMadeUpSite(t *testing.T) *fetchSite {
	s := newFetchSite(t)
	table := s.read("pipelines/lib/corpora.sh")
	for _, file := range pinnedFiles(t) {
		text := []byte(file.madeUpText())
		published := text
		if path.Ext(file.path) == ".gz" {
			var packed bytes.Buffer
			packer := gzip.NewWriter(&packed)
			_, _ = packer.Write(text)
			testkit.Check(t, packer.Close())
			published = packed.Bytes()
		}
		s.handle(file.path, serveBytes(published))
		table = strings.Replace(table, file.published+" "+file.unpacked, fmt.Sprintf("%x %x", sha256.Sum256(published), sha256.Sum256(text)), 1)
	}
	s.write("pipelines/lib/corpora.sh", table)
	return s
}

func (s *fetchSite) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mutex.Lock()
	s.requests++
	handler := s.handlers[r.URL.Path]
	s.mutex.Unlock()
	if handler == nil {
		handler = http.NotFound
	}
	handler(w, r)
}

func (s *fetchSite) handle(path string, handler http.HandlerFunc) (previous http.HandlerFunc) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	previous, s.handlers[path] = s.handlers[path], handler
	return previous
}

// command has an environment of its own, without the user's proxies or .curlrc.
func (s *fetchSite) command(script string) *exec.Cmd {
	command := exec.Command("bash", "-ec", script)
	command.Dir = s.dir
	command.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + s.dir, "CURL_HOME=" + s.dir, "no_proxy=*", "PHRASEPIPE_MIRROR=" + s.url}
	return command
}

// run checks the exit status, the output and the number of requests made.
func (s *fetchSite) run(script string, status int, pattern string, requests int) {
	s.Helper()
	command := s.command(script)
	output, _ := command.CombinedOutput()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if command.ProcessState.ExitCode() != status || !regexp.MustCompile(pattern).Match(output) || s.requests != requests {
		s.Fatalf("%s: status %d after %d requests, with\n%s\nwant %d after %d, with %s",
			script, command.ProcessState.ExitCode(), s.requests, output, status, requests, pattern)
	}
	s.requests = 0
}

func (s *fetchSite) read(name string) string {
	s.Helper()
	data, err := os.ReadFile(filepath.Join(s.dir, name))
	testkit.Check(s, err)
	return string(data)
}

func (s *fetchSite) write(name, text string) {
	testkit.Check(s, os.WriteFile(filepath.Join(s.dir, name), []byte(text), 0o600))
}

// wantFiles checks that dir holds the first files of a made-up corpus, and nothing else.
func (s *fetchSite) wantFiles(dir, corpus string, count int) {
	s.Helper()
	for _, file := range s.filesOf(corpus)[:count] {
		if got := s.read(dir + "/" + file.name); got != file.madeUpText() {
			s.Errorf("%s/%s holds %q", dir, file.name, got)
		}
	}
	if entries, _ := os.ReadDir(filepath.Join(s.dir, dir)); len(entries) != count {
		s.Errorf("%s holds %v, want %d files", dir, entries, count)
	}
}

func (s *fetchSite) filesOf(corpus string) []pinnedFile {
	return slices.DeleteFunc(pinnedFiles(s.T), func(f pinnedFile) bool { return f.corpus != corpus })
}

func TestFetchCommandsOfTheManual(t *testing.T) {
	s := newMadeUpSite(t)
	var commands []string
	for _, line := range testkit.Lines(t, filepath.Join(testkit.Root(), "docs/corpora.md")) {
		if strings.HasPrefix(line, "pipelines/fetch-corpus ") {
			commands = append(commands, line)
		}
	}
	if want := []string{"pipelines/fetch-corpus multi30k", "pipelines/fetch-corpus tanaka --out data/tanaka"}; !slices.Equal(commands, want) {
		t.Fatalf("the manual shows %q, want %q", commands, want)
	}
	s.run(commands[0], 0, `Elliott.*\n.*\n  pipelines/train --source-lang de .* --train multi30k/train --dev multi30k/dev `, 6)
	s.wantFiles("multi30k", "multi30k", 6)
	s.run(commands[1], 0, `--tokenized --train data/tanaka/train `, 6)
	s.wantFiles("data/tanaka", "tanaka", 6)
}

func TestFetchMirrorFlagAndRerun(t *testing.T) {
	s := newMadeUpSite(t)
	fetch := `PHRASEPIPE_MIRROR=$PHRASEPIPE_MIRROR/elsewhere pipelines/fetch-corpus --out 'my data' --mirror=` + s.url + `/ multi30k`
	s.run(fetch, 0, "", 6)
	s.run(fetch, 0, "", 0)
	s.run("rm 'my data/dev.en'; "+fetch, 0, "", 1)
	s.wantFiles("my data", "multi30k", 6)

	s.write("my data/dev.en", "the user's own work\n")
	s.run(fetch, 1, `my data/dev.en: differs from the file of multi30k; remove it`, 0)
	if s.read("my data/dev.en") != "the user's own work\n" {
		t.Error("a file of the user's was overwritten")
	}
}

func TestFetchLeavesNoBadFile(t *testing.T) {
	for name, fault := range map[string]struct {
		handler http.HandlerFunc
		message string
	}{
		"wrong checksum": {serveBytes([]byte("<html>Please log in</html>")), "wrong checksum"},
		"missing file":   {http.NotFound, "404"},
		"cut short": {func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", "1000")
			_, _ = w.Write([]byte("a line"))
		}, "bytes"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newMadeUpSite(t)
			third := s.filesOf("multi30k")[2].path
			sound := s.handle(third, fault.handler)
			s.run("pipelines/fetch-corpus multi30k", 1, `^fetch-corpus: http.*/val.de.gz: .*`+fault.message+`.*--mirror\n$`, 3)
			s.wantFiles("multi30k", "multi30k", 2)
			s.handle(third, sound)
			s.run("pipelines/fetch-corpus multi30k", 0, "", 4)
			s.wantFiles("multi30k", "multi30k", 6)
		})
	}
}

func TestFetchInterrupted(t *testing.T) {
	s := newMadeUpSite(t)
	started := make(chan struct{})
	s.handle(s.filesOf("tanaka")[1].path, func(w http.ResponseWriter, r *http.Request) {
		_, _ = w.Write([]byte("half a li"))
		_ = http.NewResponseController(w).Flush()
		close(started)
		<-r.Context().Done()
	})
	command := s.command("exec pipelines/fetch-corpus tanaka")
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	testkit.Check(t, command.Start())
	ended := make(chan error, 1)
	go func() { ended <- command.Wait() }()
	select {
	case err := <-ended:
		t.Fatalf("it ended before the second file: %v", err)
	case <-started:
	}
	testkit.Check(t, syscall.Kill(-command.Process.Pid, syscall.SIGTERM))
	if <-ended == nil {
		t.Error("an interrupted download succeeded")
	}
	s.wantFiles("tanaka", "tanaka", 1)
}

func TestFetchUsage(t *testing.T) {
	s := newMadeUpSite(t)
	s.write("a-file", "")
	s.run("pipelines/fetch-corpus --help", 0, "Usage: fetch-corpus NAME", 0)
	s.run("pipelines/fetch-corpus", 2, "name multi30k or tanaka", 0)
	s.run("pipelines/fetch-corpus europarl", 2, `no corpus "europarl"`, 0)
	s.run("pipelines/fetch-corpus tanaka multi30k", 2, "one corpus at a time", 0)
	s.run("pipelines/fetch-corpus tanaka --out", 2, "--out needs a value", 0)
	s.run("pipelines/fetch-corpus tanaka --force", 2, "--force is not supported", 0)
	s.run("pipelines/fetch-corpus tanaka --mirror "+strings.TrimPrefix(s.url, "http://"), 2, "is not a URL", 0)
	s.run("pipelines/fetch-corpus tanaka --out a-file", 1, "a-file: cannot write there", 0)
}

func TestFetchRealFiles(t *testing.T) {
	corpora := testkit.Data(t, "corpora")
	s := newFetchSite(t)
	original := func(file pinnedFile) string {
		if file.corpus == "multi30k" {
			return filepath.Join(corpora, "multi30k/raw", file.name+".gz")
		}
		return filepath.Join(corpora, file.corpus, file.name)
	}
	for _, file := range pinnedFiles(t) {
		data, err := os.ReadFile(original(file))
		testkit.Check(t, err)
		s.handle(file.path, serveBytes(data))
	}
	s.run("pipelines/fetch-corpus multi30k; pipelines/fetch-corpus tanaka", 0, "", 12)
	for _, file := range pinnedFiles(t) {
		if !slices.Equal(testkit.Lines(t, filepath.Join(s.dir, file.corpus, file.name)), testkit.Lines(t, original(file))) {
			t.Errorf("%s/%s differs from the original", file.corpus, file.name)
		}
	}
}
