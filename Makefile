PREFIX ?= /usr/local
VERSION ?= $(shell git describe --tags 2>/dev/null || echo devel)
export CGO_ENABLED = 0
export RAPID_SEED ?= 1

SHELL_SCRIPTS = .ci/run $(shell find pipelines -type f ! -name '*.awk') $(shell find testdata -name '*.sh')
LIBDIR = $(DESTDIR)$(PREFIX)/lib/phrasepipe

.PHONY: all demo test lint install clean

all:
	go build -ldflags '-s -w -X phrasepipe/common/cli.Version=$(VERSION)' -o bin/ ./filters/...

demo: all
	pipelines/demo

# The tests in filters/ run bin/, which Go's test cache cannot see change.
test: all
	go test ./common/...
	PHRASEPIPE_BUILT=1 go test -count=1 ./filters/...

lint:
	@test -z "$$(gofmt -l .)" || { echo 'not formatted:'; gofmt -l .; exit 1; }
	go vet ./...
	golangci-lint run
	shellcheck -x $(SHELL_SCRIPTS)

# The pipelines find the programs in ../bin, here as in the checkout.
install: all
	rm -rf "$(LIBDIR)"
	mkdir -p "$(DESTDIR)$(PREFIX)/bin" "$(LIBDIR)/testdata"
	install -m 755 bin/* "$(DESTDIR)$(PREFIX)/bin"
	cp -R pipelines "$(LIBDIR)"
	cp -R testdata/demo "$(LIBDIR)/testdata"
	ln -s ../../bin "$(LIBDIR)/bin"
	for script in pipelines/*; do \
	  [ -d "$$script" ] || ln -sf "../lib/phrasepipe/$$script" "$(DESTDIR)$(PREFIX)/bin/phrasepipe-$${script##*/}"; \
	done

clean:
	rm -rf bin
