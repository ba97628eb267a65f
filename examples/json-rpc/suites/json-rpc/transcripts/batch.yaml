formatVersion: 1
title: Two calls, a notification and an item that is no request
requirements: [RPC-BATCH]
steps:
  - send:
      - { jsonrpc: "2.0", method: kit.echo, params: [a], id: 1 }
      - { jsonrpc: "2.0", method: kit.echo, params: [b] }
      - { foo: boo }
      - { jsonrpc: "2.0", method: kit.unknown, id: 2 }
  - expect:
      $schema: batch-response.json
      $allOf:
        - [{}, {}, {}]
        - $contains: { id: 1, $oneOf: [{ result: [a] }, { error: { code: -32601 } }] }
        - $contains: { id: 2, error: { code: -32601 } }
        - $contains: { id: null, error: { code: -32600 } }
