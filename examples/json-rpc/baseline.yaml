# What jayson 5.0.0 does otherwise than the spec says. docs/defects.md shows how to see each without the kit.
formatVersion: 2
known:
  - check: transcripts/null-id
    protocol: json-rpc
    requirement: RPC-NULL-ID
    reason: jayson takes a request whose id is null for a notification.
    defect: "unknown-method: no reply"
    edges:
      bf89b174: '{"jsonrpc":"2.0","method":"kit.unknown","id":null}'
  - check: errors/not-an-object
    protocol: json-rpc
    requirement: RPC-INVALID
    reason: jayson parses a JSON string a second time, so "text" gets -32700 in place of -32600.
    defect: "a message that is no object: an error that is not the answer due"
    edges:
      d6d781c6: '"text"'
  - check: errors/malformed
    protocol: json-rpc
    requirement: RPC-PARSE
    reason: jayson looks for the end of a line only outside quotes, so it never answers a line with an open one.
    defect: "a malformed message: no reply"
    edges:
      a541319d: '{"j'
  - check: errors/lenient-json
    protocol: json-rpc
    requirement: COM-JSON-STRICT
    reason: jayson reads invalid UTF-8 as U+FFFD.
    defect: "a malformed message: a reply that is wrong at /error"
    edges:
      e9c50e73: '{"jsonrpc":"2.0","method":"kit.echo","params":["hello"],"id":1,"note":"\xff"}'
