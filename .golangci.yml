version: "2"
linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - exhaustive
    - forbidigo
    - gocritic
    - intrange
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
    - wastedassign
  settings:
    # A switch over a kind must name every value. A default case excuses none.
    exhaustive:
      default-signifies-exhaustive: false
    # Code asks a channel's Family or a rule's Traits, so that a new one cannot be mistaken for an old.
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^channel\.(AWGN|BSC|BEC|Flash|MR|Rayleigh)$
          msg: ask the kind's Family
        - pattern: ^decoder\.(MinSum|SumProduct|FFTQSPA|GallagerB|BitFlipping)$
          msg: ask the rule's Traits
    gocritic:
      enabled-checks: [initClause]
    # Each layer may import itself and those below it. docs/architecture.md lists them.
    depguard:
      rules:
        basics:
          list-mode: lax
          files:
            - "${base-path}/internal/basics/**"
            - "!$test"
          deny:
            - pkg: github.com/scldpc/scldpc/host/code
            - pkg: github.com/scldpc/scldpc/host/codefile
            - pkg: github.com/scldpc/scldpc/host/channel
            - pkg: github.com/scldpc/scldpc/host/flash
            - pkg: github.com/scldpc/scldpc/host/decoder
            - pkg: github.com/scldpc/scldpc/internal/engine
            - pkg: github.com/scldpc/scldpc/gpu
            - pkg: github.com/scldpc/scldpc/kernels
            - pkg: github.com/scldpc/scldpc/internal/measure
            - pkg: github.com/scldpc/scldpc/host/simulate
            - pkg: github.com/scldpc/scldpc/host/codec
            - pkg: github.com/scldpc/scldpc/host/floor
            - pkg: github.com/scldpc/scldpc/host/profile
            - pkg: github.com/scldpc/scldpc/host/threshold
            - pkg: github.com/scldpc/scldpc/host/judge
            - pkg: github.com/scldpc/scldpc/host/results
            - pkg: github.com/scldpc/scldpc/host/device
            - pkg: github.com/scldpc/scldpc/design
            - pkg: github.com/scldpc/scldpc/internal/campaigns
            - pkg: github.com/scldpc/scldpc/host/campaign
            - pkg: github.com/scldpc/scldpc/host/plot
            - pkg: github.com/scldpc/scldpc/internal/testkit
        descriptions:
          list-mode: lax
          files:
            - "${base-path}/host/code/**"
            - "${base-path}/host/codefile/**"
            - "${base-path}/host/channel/**"
            - "${base-path}/host/flash/**"
            - "${base-path}/host/decoder/**"
            - "!$test"
          deny:
            - pkg: github.com/scldpc/scldpc/internal/engine
            - pkg: github.com/scldpc/scldpc/gpu
            - pkg: github.com/scldpc/scldpc/kernels
            - pkg: github.com/scldpc/scldpc/internal/measure
            - pkg: github.com/scldpc/scldpc/host/simulate
            - pkg: github.com/scldpc/scldpc/host/codec
            - pkg: github.com/scldpc/scldpc/host/floor
            - pkg: github.com/scldpc/scldpc/host/profile
            - pkg: github.com/scldpc/scldpc/host/threshold
            - pkg: github.com/scldpc/scldpc/host/judge
            - pkg: github.com/scldpc/scldpc/host/results
            - pkg: github.com/scldpc/scldpc/host/device
            - pkg: github.com/scldpc/scldpc/design
            - pkg: github.com/scldpc/scldpc/internal/campaigns
            - pkg: github.com/scldpc/scldpc/host/campaign
            - pkg: github.com/scldpc/scldpc/host/plot
            - pkg: github.com/scldpc/scldpc/internal/testkit
        engine:
          list-mode: lax
          files:
            - "${base-path}/internal/engine/**"
            - "${base-path}/gpu/**"
            - "${base-path}/kernels/**"
            - "!$test"
          deny:
            - pkg: github.com/scldpc/scldpc/internal/measure
            - pkg: github.com/scldpc/scldpc/host/simulate
            - pkg: github.com/scldpc/scldpc/host/codec
            - pkg: github.com/scldpc/scldpc/host/floor
            - pkg: github.com/scldpc/scldpc/host/profile
            - pkg: github.com/scldpc/scldpc/host/threshold
            - pkg: github.com/scldpc/scldpc/host/judge
            - pkg: github.com/scldpc/scldpc/host/results
            - pkg: github.com/scldpc/scldpc/host/device
            - pkg: github.com/scldpc/scldpc/design
            - pkg: github.com/scldpc/scldpc/internal/campaigns
            - pkg: github.com/scldpc/scldpc/host/campaign
            - pkg: github.com/scldpc/scldpc/host/plot
            - pkg: github.com/scldpc/scldpc/internal/testkit
        measuring:
          list-mode: lax
          files:
            - "${base-path}/internal/measure/**"
            - "${base-path}/host/simulate/**"
            - "${base-path}/host/codec/**"
            - "${base-path}/host/floor/**"
            - "${base-path}/host/profile/**"
            - "${base-path}/host/threshold/**"
            - "${base-path}/host/judge/**"
            - "${base-path}/host/results/**"
            - "${base-path}/host/device/**"
            - "${base-path}/design/**"
            - "!$test"
          deny:
            - pkg: github.com/scldpc/scldpc/internal/campaigns
            - pkg: github.com/scldpc/scldpc/host/campaign
            - pkg: github.com/scldpc/scldpc/host/plot
            - pkg: github.com/scldpc/scldpc/internal/testkit
        campaigns:
          list-mode: lax
          files:
            - "${base-path}/internal/campaigns/**"
            - "${base-path}/host/campaign/**"
            - "${base-path}/host/plot/**"
            - "!$test"
          deny:
            - pkg: github.com/scldpc/scldpc/internal/testkit
  exclusions:
    rules:
      # Their own packages, tests, the kernels and the flags of one channel do name kinds.
      - linters: [forbidigo]
        path: _test\.go$|^(host/channel|host/decoder|kernels|gpu|host/device|internal/engine/conformance)/|^cmd/scldpc/(channelflags|devices)\.go$
      - linters: [forbidigo]
        source: Channel\.Flash\. # a field, which only shares a kind's name
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
