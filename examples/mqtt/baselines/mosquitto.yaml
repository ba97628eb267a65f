# Debian's mosquitto 2.0.11, plain or over TLS.
formatVersion: 2
known:
  - check: subscriptions/overlapping
    protocol: mqtt
    requirement: MQTT-3.3.5-1
    defect: a wrong packet under MQTT-3.3.5-1
    reason: One of the matching subscriptions decides, even if another has a higher QoS.
    edges:
      517b7bb2: 'reader connects, with a clean session\nsender connects, with a clean session\nr…'
      1d0133c9: 'reader connects, with a clean session\nsender connects, with a clean session\nr…'
  - check: transcripts/packets/acknowledgement-flags
    protocol: mqtt
    requirement: MQTT-2.2.2-2
    defect: a wrong reply
    reason: It ignores the flags of a PUBACK.
  - check: transcripts/packets/types-of-a-broker
    protocol: mqtt
    requirement: MQTT-4.8.0-1
    defect: "answer 2 to unsubscribe: a wrong reply"
    reason: It ignores a SUBACK from a client.
  - check: transcripts/publish/dup-at-qos-0
    protocol: mqtt
    requirement: MQTT-3.3.1-2
    defect: "publish-1: a wrong reply"
    reason: It takes a DUP flag at QoS 0.
  - check: errors/reserved-bit
    protocol: mqtt
    requirement: MQTT-2.2.2-2
    defect: "ping with a reserved bit at /flags: a wrong reply"
    reason: It answers a PINGREQ whatever its flags.
    edges:
      8b8246e4: type,flags(c1) remainingLength(00)\n("flags" is 1, not 0)
      e1cc21dc: type,flags(c2) remainingLength(00)\n("flags" is 2, not 0)
      8f720d65: type,flags(c4) remainingLength(00)\n("flags" is 4, not 0)
      386e3ceb: type,flags(c8) remainingLength(00)\n("flags" is 8, not 0)
  - check: errors/wrong-length
    protocol: mqtt
    requirement: MQTT-4.8.0-1
    defect: "pubrel with a wrong length at /remainingLength: a wrong reply"
    reason: It ignores a byte behind the identifier of a PUBREL.
    edges:
      e8debcaa: 'type,flags(62) remainingLength(03) packetId(00 02) 00\n("remainingLength" takes…'
