formatVersion: 1
title: An id comes back with its type
requirements: [RPC-RESPONSE]
steps:
  - send: { jsonrpc: "2.0", method: kit.echo, params: [], id: 7 }
  - expect: { $schema: response.json, id: 7 }
  - send: { jsonrpc: "2.0", method: kit.echo, params: [], id: "7" }
  - expect: { $schema: response.json, id: "7" }
  - send: { jsonrpc: "2.0", method: kit.echo, params: { by: name }, id: 0 }
  - expect: { $schema: response.json, id: 0 }
  # Last, because a close may follow an error.
  - send: { jsonrpc: "2.0", method: kit.unknown, id: 0 }
  - expect: { $schema: response.json, id: 0 }
