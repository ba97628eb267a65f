formatVersion: 1
title: An empty batch gets one error, and no array
requirements: [RPC-BATCH-EMPTY]
steps:
  - send: []
  - expect: { $schema: failure.json, error: { code: -32600 }, id: null }
