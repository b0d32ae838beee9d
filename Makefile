# Nothing needs C. Left on, cgo would compile a SQLite driver that is never used.
export CGO_ENABLED := 0

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
GOLANGCI_LINT := go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
MIN_CORE_COVERAGE := 90
# The official OpenAI SDK takes minutes to compile, so only CI tests with it.
TEST_TAGS ?= $(if $(CI),openaisdk)
# Every test under the race detector would take CI too long. These are the ones that load the binary from many sides at once.
RACE_TESTS ?= Fifty|Parallel|Node|Races|Worker
FUZZ_TIME ?= 30s
FUZZ_TESTS ?= .
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64

.PHONY: help run build peers test race fuzz cover generate verify vet lint check bench dist try-installs promise keep-release

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-13s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

run: build ## Build and start the server; pass flags in ARGS
	@exec bin/guildhall serve $(ARGS)

build: ## Build bin/guildhall
	go build -ldflags '-X main.buildVersion=$(VERSION)' -o bin/guildhall ./cmd/guildhall

peers: ## Install the npm packages that some tests run against; without them those are skipped
	npm ci --prefix .ci/peers --ignore-scripts --no-audit --no-fund

test: ## Run every test, on PostgreSQL too if its server is installed
	.ci/with-postgres go test -timeout 15m -tags '$(TEST_TAGS)' ./...

race: ## Run the binary's concurrent tests under the race detector, which needs a C compiler
	CGO_ENABLED=1 CGO_CFLAGS=-O0 .ci/with-postgres go test -timeout 30m -race -run '$(RACE_TESTS)' ./cmd/guildhall

fuzz: ## Fuzz each parser for FUZZ_TIME; make test runs only their seeds
	@grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z0-9]*' cmd core adapters wire | grep -E '$(FUZZ_TESTS)' | while IFS=': ' read -r file _ name; do \
		echo "== $$name"; \
		.ci/with-postgres go test -run '^$$' -fuzz "^$$name$$" -fuzztime $(FUZZ_TIME) -fuzzminimizetime 5x "./$${file%/*}" || exit; \
	done

cover: ## Fail if the tests of core/... cover too few of its statements
	go test -coverpkg=./core/... -coverprofile=coverage.out ./core/... >/dev/null
	@go tool cover -func=coverage.out | awk '/^total:/ { print "core/... coverage:", $$3; ok = $$3 + 0 >= $(MIN_CORE_COVERAGE) } END { exit !ok }'

generate: ## Regenerate the console's templates, the mocks and the composition root
	go tool templ generate -log-level error -path adapters/console
	go generate ./adapters/mocks
	go tool wire ./wire

verify: ## Fail if generated code or go.mod is stale
	go mod tidy -diff
	@.ci/verify-generated

vet: ## Type-check and vet everything
	go build ./...
	go vet -tags openaisdk ./...

lint: ## Run golangci-lint
	$(GOLANGCI_LINT) run

check: vet verify lint cover test race ## All that CI runs

bench: build ## Measure the server against a bare baseline; pass flags in ARGS
	go run ./cmd/guildhall-bench -server bin/guildhall $(ARGS)

dist: ## Build an archive for each of PLATFORMS, in dist
	@.ci/dist $(VERSION) $(PLATFORMS)

try-installs: ## Run the README's journey from the archive in dist, and after go install
	@.ci/try-installs

promise: ## Commit to the routes, Go names, MCP tools, error codes, flags and settings that have been added
	go test ./cmd/guildhall -run TestPromisedInterfacesStay -update

keep-release: ## Keep a populated installation of this build, under NAME, for every later build to open
	.ci/with-postgres go test ./cmd/guildhall -run TestKeepThisReleasesData -keep-release '$(or $(NAME),$(error give a NAME))'
