formatVersion: 1
title: A batch that needs no response gets none
requirements: [RPC-BATCH-SILENT]
steps:
  - send:
      - { jsonrpc: "2.0", method: kit.echo, params: [a] }
      - { jsonrpc: "2.0", method: kit.unknown }
  - expectSilence: true
