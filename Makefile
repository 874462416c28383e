PREFIX ?= /usr/local
VERSION ?= $(shell git describe --tags 2>/dev/null || echo devel)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
export CGO_ENABLED = 0
export RAPID_SEED ?= 1

BUILD = go build -trimpath -buildvcs=false -ldflags '-s -w -X phrasepipe/common/sys/cli.Version=$(VERSION)'
SHELL_SCRIPTS = .ci/run $(shell find pipelines -type f ! -name '*.awk' ! -name '*.tsv') $(shell find testdata -name '*.sh')

.PHONY: all demo test lint bench install moses-tree dist clean

all:
	$(BUILD) -o bin/ ./filters/...
	@test -L bin/phrasepipe || ln -s ../pipelines/phrasepipe bin/phrasepipe

demo: all
	pipelines/demo

# The tests in filters/ run bin/, which Go's test cache cannot see change. They often
# wait for a pipe or a signal, so more run at once than a small machine has cores.
test: all
	go test -trimpath ./common/...
	PHRASEPIPE_BUILT=1 go test -trimpath -count=1 -timeout 30m -parallel 4 ./filters/...

lint:
	@test -z "$$(gofmt -l .)" || { echo 'not formatted:'; gofmt -l .; exit 1; }
	go vet -trimpath ./...
	GOOS=windows go build -trimpath ./common/sys/... ./common/system/workshop
	golangci-lint run
	shellcheck -x $(SHELL_SCRIPTS)

bench: all
	pipelines/bench/all $(STAGES)

install: all
	pipelines/package/install bin "$(DESTDIR)$(PREFIX)"

moses-tree: all
	@test "$(origin PREFIX)" != file || { echo 'say where the tree goes: make moses-tree PREFIX=DIR' >&2; exit 2; }
	pipelines/package/moses-tree bin "$(DESTDIR)$(PREFIX)"

dist: all
	set -e; for platform in $(PLATFORMS); do \
	  GOOS=$${platform%/*} GOARCH=$${platform#*/} $(BUILD) -o dist/programs/ ./filters/...; \
	  pipelines/package/dist $(VERSION) $$platform dist/programs dist; \
	  rm -r dist/programs; \
	done

clean:
	rm -rf bin dist
