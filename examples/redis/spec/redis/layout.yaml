# RESP2 and RESP3, the protocols of Redis. A value is an object whose one member names its type, or null.
lineEnd: "\r\n"
charset: latin1

client:
  oneOf:
    - [
        { literal: "*" },
        { type: decimal, countOf: arguments },
        eol,
        { name: arguments, repeat: [{ literal: $ }, blob] },
      ]
    - { name: inline, type: line }
server: value

parts:
  value:
    oneOf:
      # RESP2
      - [{ literal: + }, { name: simple, type: line }]
      - [{ literal: "-" }, { name: error, type: line }]
      - [{ literal: ":" }, { name: integer, type: decimal, min: -9223372036854775808, max: 9223372036854775807 }, eol]
      - [{ literal: $-1 }, { name: nullBulk, literal: "\r\n", value: true }]
      - [{ literal: "*-1" }, { name: nullArray, literal: "\r\n", value: true }]
      - [{ literal: "$?" }, eol, { name: streamedBulk, repeat: [{ literal: ; }, blob], until: ";0\r\n" }]
      - [{ literal: $ }, { name: bulk, type: blob }]
      - [{ literal: "*?" }, eol, { name: streamedArray, repeat: value, until: ".\r\n" }]
      - [{ literal: "*" }, { name: array, type: values }]
      # RESP3
      - { literal: "_\r\n", value: null }
      - [{ literal: "#" }, { name: boolean, oneOf: [{ literal: t, value: true }, { literal: f, value: false }] }, eol]
      - [{ literal: "," }, { name: double, type: line, pattern: "^([+-]?\\d+(\\.\\d+)?([eE][+-]?\\d+)?|-?inf|nan)$" }]
      - [{ literal: ( }, { name: bigNumber, type: line, pattern: "^[+-]?\\d+$" }]
      - [{ literal: "!" }, { name: bulkError, type: blob }]
      - [{ literal: "=" }, { name: verbatim, type: verbatim }]
      - [{ literal: "%?" }, eol, { name: streamedMap, repeat: pair, until: ".\r\n" }]
      - [{ literal: "%" }, { name: map, type: pairs }]
      - [{ literal: "~?" }, eol, { name: streamedSet, repeat: value, until: ".\r\n" }]
      - [{ literal: "~" }, { name: set, type: values }]
      - [{ literal: ">" }, { name: push, type: values }]
      - [{ literal: "|" }, { name: attributes, type: pairs }, { name: value, type: value }]

  blob: [{ name: length, type: decimal, sizeOf: data }, eol, { name: data, inline: true, type: bytes }, eol]
  values: [{ name: count, type: decimal, countOf: items }, eol, { name: items, inline: true, repeat: value }]
  pairs: [{ name: count, type: decimal, countOf: items }, eol, { name: items, inline: true, repeat: pair }]
  pair: [{ name: key, type: value }, { name: value, type: value }]

  verbatim:
    - { name: length, type: decimal, sizeOf: content }
    - eol
    - name: content
      inline: true
      fields: [{ name: format, type: text, size: 3 }, { literal: ":" }, { name: text, type: bytes }]
    - eol
