package cli

import (
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/alecthomas/kong"
)

// fitMemory lowers --memory to half of what a container or a cluster's job allows, since
// going over that is fatal. The rest is for the other programs of the pipeline.
func fitMemory(context *kong.Context, root fs.FS) {
	for _, flag := range context.Flags() {
		if size, ok := flag.Target.Interface().(Size); ok {
			flag.Target.SetInt(min(int64(size), cgroupLimit(root)/2))
		}
	}
}

// cgroupLimit is the least memory limit of this process's control group and those around
// it, in either version of Linux's interface.
func cgroupLimit(root fs.FS) int64 {
	least := int64(math.MaxInt64)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		mount, name := "sys/fs/cgroup", "memory.max"
		switch {
		case len(fields) < 3:
			continue
		case slices.Contains(strings.Split(fields[1], ","), "memory"):
			mount, name = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		case fields[1] != "":
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			text, _ := fs.ReadFile(root, path.Join(mount, group, name))
			if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil && limit > 0 {
				least = min(least, limit)
			}
			if group == "/" {
				break
			}
		}
	}
	return least
}
