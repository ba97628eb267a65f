formatVersion: 1
title: A batch of one call gets an array too
requirements: [RPC-BATCH]
steps:
  - send:
      - { jsonrpc: "2.0", method: kit.unknown, id: 1 }
  - expect: { $schema: batch-response.json, $allOf: [[{ id: 1, error: { code: -32601 } }]] }
