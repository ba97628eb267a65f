formatVersion: 1
title: A null id is an id
requirements: [RPC-NULL-ID]
steps:
  - send: { jsonrpc: "2.0", method: kit.unknown, id: null }
  - expect: { $schema: response.json, id: null, error: { code: -32601 } }
