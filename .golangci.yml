version: "2"
run:
  allow-parallel-runners: true
linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - gocritic
    - misspell
    - nolintlint
    - unconvert
    - unparam
  settings:
    # The folders of common/, in the order that data flows through them.
    depguard:
      rules:
        sys:
          files: ["**/common/sys/**"]
          list-mode: lax
          deny: &later [{pkg: phrasepipe/, desc: "a folder imports only from those before it; see docs/architecture.md"}]
          allow: [phrasepipe/common/sys/]
        format:
          files: ["**/common/format/**"]
          list-mode: lax
          deny: *later
          allow: [phrasepipe/common/sys/, phrasepipe/common/format/]
        text:
          files: ["**/common/text/**"]
          list-mode: lax
          deny: *later
          allow: [phrasepipe/common/sys/, phrasepipe/common/format/, phrasepipe/common/text/]
        align:
          files: ["**/common/align/**"]
          list-mode: lax
          deny: *later
          allow: [phrasepipe/common/sys/, phrasepipe/common/format/, phrasepipe/common/text/, phrasepipe/common/align/]
        lm:
          files: ["**/common/lm/**"]
          list-mode: lax
          deny: *later
          allow: [phrasepipe/common/sys/, phrasepipe/common/format/, phrasepipe/common/text/, phrasepipe/common/align/, phrasepipe/common/lm/]
        pairs:
          files: ["**/common/pairs/**"]
          list-mode: lax
          deny: *later
          allow: [phrasepipe/common/sys/, phrasepipe/common/format/, phrasepipe/common/text/, phrasepipe/common/align/, phrasepipe/common/lm/, phrasepipe/common/pairs/]
        grammar:
          files: ["**/common/grammar/**"]
          list-mode: lax
          deny: *later
          allow: [phrasepipe/common/sys/, phrasepipe/common/format/, phrasepipe/common/text/, phrasepipe/common/align/, phrasepipe/common/lm/, phrasepipe/common/pairs/, phrasepipe/common/grammar/]
        decode:
          files: ["**/common/decode/**"]
          list-mode: lax
          deny: *later
          allow: [phrasepipe/common/sys/, phrasepipe/common/format/, phrasepipe/common/text/, phrasepipe/common/align/, phrasepipe/common/lm/, phrasepipe/common/pairs/, phrasepipe/common/grammar/, phrasepipe/common/decode/]
        eval:
          files: ["**/common/eval/**"]
          list-mode: lax
          deny: *later
          allow: [phrasepipe/common/sys/, phrasepipe/common/format/, phrasepipe/common/text/, phrasepipe/common/align/, phrasepipe/common/lm/, phrasepipe/common/pairs/, phrasepipe/common/grammar/, phrasepipe/common/decode/, phrasepipe/common/eval/]
        learn:
          files: ["**/common/learn/**"]
          list-mode: lax
          deny: *later
          allow: [phrasepipe/common/sys/, phrasepipe/common/format/, phrasepipe/common/text/, phrasepipe/common/align/, phrasepipe/common/lm/, phrasepipe/common/pairs/, phrasepipe/common/grammar/, phrasepipe/common/decode/, phrasepipe/common/eval/, phrasepipe/common/learn/]
        system:
          files: ["**/common/system/**"]
          list-mode: lax
          deny: *later
          allow: [phrasepipe/common/sys/, phrasepipe/common/format/, phrasepipe/common/text/, phrasepipe/common/align/, phrasepipe/common/lm/, phrasepipe/common/pairs/, phrasepipe/common/grammar/, phrasepipe/common/decode/, phrasepipe/common/eval/, phrasepipe/common/learn/, phrasepipe/common/system]
    nolintlint:
      require-explanation: true
      require-specific: true
