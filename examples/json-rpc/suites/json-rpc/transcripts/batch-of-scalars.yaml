formatVersion: 1
title: Each item that is no object gets an error of its own
requirements: [RPC-BATCH]
steps:
  - send: [1, 2]
  - expect:
      $schema: batch-response.json
      $allOf:
        - - { id: null, error: { code: -32600 } }
          - { id: null, error: { code: -32600 } }
