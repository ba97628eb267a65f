formatVersion: 1
title: The logged exchange, with a made-up method
requirements: [JRR-RESPONSE]
steps:
  - sendText: JRR_CLIENT|kit.TEST METHOD|param1#0
  - expect: { method: kit.TEST METHOD, $oneOf: [{ number: 0 }, { code: 0 }] }
