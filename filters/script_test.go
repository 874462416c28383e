package filters

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"phrasepipe/common/sys/testkit"
)

// TestMain builds bin/, unless PHRASEPIPE_BUILT says that it is up to date.
func TestMain(m *testing.M) {
	if os.Getenv("PHRASEPIPE_BUILT") == "" {
		if output, err := exec.Command("make", "-C", testkit.Root()).CombinedOutput(); err != nil {
			fmt.Fprintf(os.Stderr, "make: %v\n%s", err, output)
			os.Exit(1)
		}
	}
	if err := os.Setenv("PATH", filepath.Join(testkit.Root(), "bin")+string(os.PathListSeparator)+os.Getenv("PATH")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// TestScripts runs filters/NAME/testdata/*.txtar and testdata/scripts/*.txtar.
// A script sees the checkout as $ROOT, and the real data as $DATA if [data].
func TestScripts(t *testing.T) {
	dirs, err := filepath.Glob("*/testdata")
	testkit.Check(t, err)
	for _, dir := range append(dirs, testkit.Fixture("scripts")) {
		scripts, err := filepath.Glob(filepath.Join(dir, "*.txtar"))
		testkit.Check(t, err)
		if len(scripts) == 0 {
			continue
		}
		name := strings.TrimSuffix(dir, "/testdata")
		t.Run(filepath.Base(name), func(t *testing.T) {
			t.Parallel()
			testscript.Run(t, testscript.Params{Files: scripts, Setup: setUpScript, Condition: scriptCondition})
		})
	}
}

func setUpScript(env *testscript.Env) error {
	env.Setenv("ROOT", testkit.Root())
	env.Setenv("DATA", os.Getenv("PHRASEPIPE_DATA"))
	return nil
}

func scriptCondition(name string) (bool, error) {
	if name != "data" {
		return false, fmt.Errorf("unknown condition %q", name)
	}
	return os.Getenv("PHRASEPIPE_DATA") != "", nil
}
