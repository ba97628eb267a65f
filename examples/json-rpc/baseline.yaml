# What jayson 5.0.0 does otherwise than the spec says. The README shows how to see each without the kit.
formatVersion: 1
known:
  - check: transcripts/null-id
    protocol: json-rpc
    requirement: RPC-NULL-ID
    reason: jayson takes a request whose id is null for a notification.
  - check: errors/not-an-object
    protocol: json-rpc
    requirement: RPC-INVALID
    reason: jayson parses a JSON string a second time, so "text" gets -32700 in place of -32600.
  - check: errors/malformed
    protocol: json-rpc
    requirement: RPC-PARSE
    reason: jayson looks for the end of a line only outside quotes, so it never answers a line with an open one.
  - check: errors/lenient-json
    protocol: json-rpc
    requirement: COM-JSON-STRICT
    reason: jayson reads invalid UTF-8 as U+FFFD.
