# The numbers of sections are those of the OASIS standard. This file says only where each field is. Which values are
# allowed is in the manifest, so that a transcript can send a wrong one, and one that is read breaks its own statement.
client:
  - { name: type, type: u4 } # 2.2.1
  - switch: type # 2.2.2
    cases:
      3: publish-flags
      6, 8, 10: { name: flags, type: u4, reserved: 2 }
    default: { name: flags, type: u4, reserved: 0 }
  - body

server:
  - { name: type, type: u4 }
  - { switch: type, cases: { 3: publish-flags }, default: { name: flags, type: u4 } }
  - body

parts:
  publish-flags: [{ name: dup, type: flag }, { name: qos, type: u2 }, { name: retain, type: flag }] # 3.3.1

  body:
    - { name: remainingLength, type: varint, maxBytes: 4, sizeOf: rest } # 2.2.3
    - switch: type
      cases:
        1: connect
        2: connack
        3: publish
        4..7, 11: packet-id # PUBACK, PUBREC, PUBREL, PUBCOMP and UNSUBACK
        8: subscribe
        9: suback
        10: unsubscribe
        12..14: [] # PINGREQ, PINGRESP and DISCONNECT

  string: { type: text, size: u16 } # 1.5.3
  binary: { type: bytes, size: u16 }
  packet-id: { name: packetId, type: u16 } # 2.3.1

  connect: # 3.1
    - { name: protocolName, type: text, size: u16, const: MQTT }
    - { name: level, type: u8 }
    - { name: userNameFlag, type: flag, presenceOf: userName }
    - { name: passwordFlag, type: flag, presenceOf: password }
    - { name: willRetain, type: flag }
    - { name: willQos, type: u2 }
    - { name: willFlag, type: flag, presenceOf: will }
    - { name: cleanSession, type: flag }
    - { name: reserved, type: u1, reserved: 0 }
    - { name: keepAlive, type: u16 }
    - { name: clientId, type: string }
    - { name: will, fields: [{ name: topic, type: string }, { name: message, type: binary }] }
    - { name: userName, type: string }
    - { name: password, type: binary }

  connack: # 3.2
    - { name: reserved, type: u7, reserved: 0 }
    - { name: sessionPresent, type: flag }
    - { name: returnCode, type: u8 }

  publish: # 3.3
    - { name: topic, type: string }
    - { type: packet-id, when: { qos: 1..3 } }
    - { name: payload, type: bytes }

  subscribe: # 3.8
    - packet-id
    - name: subscriptions
      repeat:
        - { name: filter, type: string }
        - { name: reserved, type: u6, reserved: 0 }
        - { name: qos, type: u2 }

  suback: [packet-id, { name: returnCodes, repeat: u8 }] # 3.9
  unsubscribe: [packet-id, { name: filters, repeat: string }] # 3.10
