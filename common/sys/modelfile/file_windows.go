package modelfile

import (
	"os"
)

// Windows takes pages back by itself. It has no seals, so every opening checks.

func shed([]byte)                           {}
func fileNumber(os.FileInfo) (uint64, bool) { return 0, false }
func (s seal) isOn(*os.File) bool           { return false }
func (s seal) putOn(*os.File)               {}
