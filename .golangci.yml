version: "2"

run:
  build-tags: [openaisdk]

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - durationcheck
    - errorlint
    - gocritic
    - gocyclo
    - gosec
    - intrange
    - misspell
    - nilerr
    - noctx
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
  settings:
    gocyclo:
      min-complexity: 20
    nolintlint:
      require-explanation: true
      require-specific: true
    errcheck:
      exclude-functions:
        - os.RemoveAll
        - (io.ReadCloser).Close
        - (io.Closer).Close
  exclusions:
    generated: strict
    rules:
      # Tests run programs and open files that they made themselves.
      - path: _test\.go
        linters: [gosec]
      # Provider sets are used by wire.go, which only Wire compiles.
      - path: ^wire/
        linters: [unused]
        text: var \w+Set is unused
      # The importer knows French, German and Spanish headers.
      - path: ^adapters/interchange/
        linters: [misspell]

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - github.com/guildhall-hq/guildhall

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
