package cli

import (
	"fmt"
	"math"
	"runtime/debug"
	"strconv"
	"strings"

	"phrasepipe/common/sys/spill"
)

// CollectRarely suits a filter whose heap is small while all of the input passes
// through it. Each collection stops every thread, so few of them scale better.
func CollectRarely() { debug.SetGCPercent(400) }

// Size is a number of bytes, written as 512M, 4G or 1.5GiB.
type Size int64

// UnmarshalText reads a flag's value.
func (s *Size) UnmarshalText(text []byte) error {
	digits := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(string(text)), "B"), "I")
	unit := 1.0
	if last := len(digits) - 1; last > 0 {
		if power := strings.IndexByte("KMGT", digits[last]); power >= 0 {
			digits, unit = digits[:last], math.Pow(1024, float64(power+1))
		}
	}
	value, err := strconv.ParseFloat(digits, 64)
	if size := value * unit; err == nil && size >= 1 && size < 1<<60 {
		*s = Size(size)
		return nil
	}
	return fmt.Errorf("%q is not a size such as 512M or 4G", text)
}

// SortFlags are the flags of a filter that sorts more than fits in memory.
type SortFlags struct {
	Memory  Size   `default:"1G" placeholder:"SIZE" help:"Memory to stay within, such as 512M or 4G (default 1G); the rest spills to disk."`
	TempDir string `placeholder:"DIR" help:"Where to spill (default: $$TMPDIR or /tmp)."`
}

// Spill is the directory for temporary runs.
func (f SortFlags) Spill() spill.Dir { return spill.Dir(f.TempDir) }
