package stream_test

import (
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func TestReadFileParsesOrNamesTheFile(t *testing.T) {
	path := testkit.WriteFile(t, "model", "a\nb\n")
	if lines, err := stream.ReadFile(path, (*stream.Reader).Drain); lines != 2 || err != nil {
		t.Errorf("read %d lines: %v", lines, err)
	}
	if _, err := stream.ReadFile(path+"x", (*stream.Reader).Drain); err == nil || !strings.Contains(err.Error(), "modelx: ") {
		t.Errorf("a missing file gave %v", err)
	}
}
