formatVersion: 1
title: Failures, on a connection that stays open
requirements: [SVC-ERR-UNSUPPORTED, SVC-ERR-MISSING, SVC-ERR-MALFORMED, SVC-ERR-STAYS-OPEN]
needs: [echo]
steps:
  - send: { type: divide }
  - expect: { ok: false, message: Type divide is not supported. }
  - expectSilence: true
    requirement: SVC-ERR-STAYS-OPEN
  - send: { type: echo }
  - expect: { ok: false, message: Field data does not exist in request }
    requirement: SVC-ERR-MISSING
  - sendText: '{"type":'
  - expect: { ok: false, message: req not JSON }
    requirement: SVC-ERR-MALFORMED
