package modelfile

import (
	"bytes"
	"os"
	"testing"
	"time"

	"phrasepipe/common/sys/testkit"
)

func TestDamageAfterSealingIsRefused(t *testing.T) {
	var data bytes.Buffer
	testkit.Check(t, toy.Write(&data, Array("large", make([]byte, leastSealed))))
	path, earlier := testkit.WriteFile(t, "model", data.String()), time.Now().Add(-time.Hour)
	testkit.Check(t, os.Chtimes(path, earlier, earlier))
	for range 2 { // the first opening seals it
		_, err := toy.Open(path)
		testkit.Check(t, err)
	}
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	testkit.Check(t, err)
	_, err = file.WriteAt([]byte{1}, leastSealed/2)
	testkit.Check(t, err)
	testkit.Check(t, file.Close())
	for _, changed := range []time.Time{time.Now(), earlier.Add(time.Minute)} {
		testkit.Check(t, os.Chtimes(path, changed, changed))
		if _, err := toy.Open(path); err == nil {
			t.Error("a changed byte was not noticed")
		}
	}
}
