formatVersion: 1
title: An id with a fraction is kept or refused, and never rounded
requirements: [RPC-RESPONSE]
steps:
  - send: { jsonrpc: "2.0", method: kit.echo, params: [], id: 1.5 }
  - expect:
      $schema: response.json
      $oneOf:
        - { id: 1.5 }
        - { id: null, error: { code: -32600 } }
