package cli

import (
	"math"
	"testing"
	"testing/fstest"

	"github.com/alecthomas/kong"
)

func TestCgroupLimit(t *testing.T) {
	root := fstest.MapFS{
		"sys/fs/cgroup/job/memory.max":                   {Data: []byte("1000\n")},
		"sys/fs/cgroup/job/step/memory.max":              {Data: []byte("max\n")},
		"sys/fs/cgroup/memory/memory.limit_in_bytes":     {Data: []byte("3000\n")},
		"sys/fs/cgroup/memory/old/memory.limit_in_bytes": {Data: []byte("2000\n")},
	}
	for groups, want := range map[string]int64{
		"0::/job/step\n": 1000, "3:cpu:/job\n4:blkio,memory:/old\n0::/\n": 2000, "4:memory:/seen/from/a/container\n": 3000,
		"0::/other\n": math.MaxInt64, "": math.MaxInt64,
	} {
		root["proc/self/cgroup"] = &fstest.MapFile{Data: []byte(groups)}
		if got := cgroupLimit(root); got != want {
			t.Errorf("%q: got %d, want %d", groups, got, want)
		}
	}
}

func TestMemoryFitsTheLimit(t *testing.T) {
	root := fstest.MapFS{"proc/self/cgroup": {Data: []byte("0::/\n")}, "sys/fs/cgroup/memory.max": {Data: []byte("4096\n")}}
	for flag, want := range map[string]Size{"--temp-dir=.": 2048, "--memory=1K": 1024} {
		var command struct {
			Train struct{ SortFlags } `cmd:""`
		}
		context, err := kong.Must(&command).Parse([]string{"train", flag})
		if err != nil {
			t.Fatal(err)
		}
		if fitMemory(context, root); command.Train.Memory != want {
			t.Errorf("%s: got %d, want %d", flag, command.Train.Memory, want)
		}
	}
}
