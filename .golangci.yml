version: "2"

linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - usetesting
  settings:
    depguard:
      rules:
        engine-size:
          files: ["!$test"]
          deny:
            - { pkg: encoding/json, desc: it would swell the wasm }
            - { pkg: regexp, desc: it would swell the wasm }
            - { pkg: net/http, desc: it would swell the wasm }
            - { pkg: crypto, desc: it would swell the wasm }
            - { pkg: github.com/mailru/easyjson$, desc: it imports net/http }

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

run:
  allow-parallel-runners: true
