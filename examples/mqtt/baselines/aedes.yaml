# aedes 1.2.0 with its default settings. The entries name no edges, so each excuses its defect on any input.
formatVersion: 2
known:
  - check: transcripts/qos-1/sent-again
    protocol: mqtt
    requirement: MQTT-3.3.1-1
    defect: "answer 8 to connect: no reply"
    reason: It sends a message again without the DUP flag.
  - check: deliveries/qos-by-wildcard
    protocol: mqtt
    requirement: MQTT-3.8.4-6
    defect: a wrong packet under MQTT-3.8.4-6
    reason: It does not lower a message to the QoS of a filter that has a wildcard.
  - check: matching/plus
    protocol: mqtt
    requirement: MQTT-4.7.1-3
    defect: a missing packet under MQTT-4.7.1-3
    reason: Among the retained messages, "+" does not match an empty level.
  - check: subscriptions/overlapping
    protocol: mqtt
    requirement: MQTT-3.3.5-1
    defect: a wrong packet under MQTT-3.3.5-1
    reason: One of the matching subscriptions decides, even if another has a higher QoS.
  - check: transcripts/publish/dup-is-not-passed-on
    protocol: mqtt
    requirement: MQTT-3.3.1-3
    defect: "answer 3 to publish-1: no reply"
    reason: It passes the DUP flag on.
  - check: transcripts/subscribe/plus-begins-a-level
    protocol: mqtt
    requirement: MQTT-4.7.1-3
    defect: "subscribe: a reply that is wrong at /returnCodes/*"
    reason: It takes a "+" that other characters follow.
  - check: transcripts/client-id/empty-with-lasting-session
    protocol: mqtt
    requirement: MQTT-3.1.3-8
    defect: "connect: a reply that is wrong at /returnCode"
    reason: It gives a lasting session to an empty identifier.
  - check: transcripts/connect/no-connack
    protocol: mqtt
    requirement: MQTT-3.1.4-1
    defect: "answer 2: a wrong reply"
    reason: It accepts a will at QoS 3.
  - check: transcripts/connect/null-in-client-id
    protocol: mqtt
    requirement: MQTT-1.5.3-2
    defect: "connect: a reply that is wrong at /returnCode"
    reason: It takes U+0000 in a string.
  - check: transcripts/connect/password-without-flag
    protocol: mqtt
    requirement: MQTT-3.1.2-20
    defect: a reply that is wrong at /returnCode
    reason: It ignores what follows the fields that the flags of a CONNECT name.
  - check: transcripts/connect/password-without-user-name
    protocol: mqtt
    requirement: MQTT-3.1.2-22
    defect: "connect: a reply that is wrong at /returnCode"
    reason: It accepts a password without a user name.
  - check: transcripts/connect/unknown-level
    protocol: mqtt
    requirement: MQTT-3.1.2-2
    defect: a close
    reason: It closes without a CONNACK.
  - check: transcripts/connect/user-name-ill-formed
    protocol: mqtt
    requirement: MQTT-3.1.3-11
    defect: a reply that is wrong at /returnCode
    reason: It does not check that a string is UTF-8.
  - check: transcripts/connect/user-name-without-flag
    protocol: mqtt
    requirement: MQTT-3.1.2-18
    defect: a reply that is wrong at /returnCode
    reason: It ignores what follows the fields that the flags of a CONNECT name.
  - check: transcripts/connect/will-qos-3
    protocol: mqtt
    requirement: MQTT-3.1.2-14
    defect: a reply that is wrong at /returnCode
    reason: It accepts a will at QoS 3.
  - check: transcripts/connect/will-topic-ill-formed
    protocol: mqtt
    requirement: MQTT-3.1.3-10
    defect: a reply that is wrong at /returnCode
    reason: It does not check that a string is UTF-8.
  - check: transcripts/connect/will-topic-with-wildcard
    protocol: mqtt
    requirement: MQTT-4.7.1-1
    defect: "connect: a reply that is wrong at /returnCode"
    reason: It does not check a will topic.
  - check: transcripts/connect/will-without-flag
    protocol: mqtt
    requirement: MQTT-3.1.2-11
    defect: a reply that is wrong at /returnCode
    reason: It ignores what follows the fields that the flags of a CONNECT name.
  - check: transcripts/publish/dup-at-qos-0
    protocol: mqtt
    requirement: MQTT-3.3.1-2
    defect: "publish-1: a wrong reply"
    reason: It takes a DUP flag at QoS 0.
  - check: transcripts/publish/null-in-topic
    protocol: mqtt
    requirement: MQTT-4.7.3-2
    defect: a wrong reply
    reason: It takes U+0000 in a string.
  - check: transcripts/publish/surrogate-in-topic
    protocol: mqtt
    requirement: MQTT-1.5.3-1
    defect: a wrong reply
    reason: It does not check that a string is UTF-8.
  - check: transcripts/sessions/present
    protocol: mqtt
    requirement: MQTT-3.2.2-2
    defect: "answer 3 to connect: a reply that is wrong at /sessionPresent"
    reason: A session counts as present only if it has a subscription.
  - check: transcripts/subscribe/null-in-filter
    protocol: mqtt
    requirement: MQTT-4.7.3-2
    defect: "subscribe: a wrong reply"
    reason: It takes U+0000 in a string.
  - check: transcripts/unsubscribe/no-filter
    protocol: mqtt
    requirement: MQTT-3.10.3-2
    defect: a wrong reply
    reason: It acknowledges an UNSUBSCRIBE that has no filter.
  - check: errors/invalid-value
    protocol: mqtt
    requirement: MQTT-2.3.1-1
    defect: "publish-1 with an invalid value at /packetId: a wrong reply"
    reason: It takes the packet identifier 0.
  - check: errors/invalid-value
    protocol: mqtt
    requirement: MQTT-2.3.1-1
    defect: "subscribe with an invalid value at /packetId: a wrong reply"
    reason: It takes the packet identifier 0.
  - check: errors/invalid-value
    protocol: mqtt
    requirement: MQTT-2.3.1-1
    defect: "unsubscribe with an invalid value at /packetId: a wrong reply"
    reason: It takes the packet identifier 0.
  - check: errors/ill-formed-text
    protocol: mqtt
    requirement: MQTT-3.3.2-1
    defect: "publish-1 with ill-formed text at /topic: a wrong reply"
    reason: It does not check that a string is UTF-8.
  - check: errors/ill-formed-text
    protocol: mqtt
    requirement: MQTT-3.8.3-1
    defect: "subscribe with ill-formed text at /subscriptions/*/filter: a wrong reply"
    reason: It does not check that a string is UTF-8.
  - check: errors/ill-formed-text
    protocol: mqtt
    requirement: MQTT-3.10.3-1
    defect: "unsubscribe with ill-formed text at /filters/*: a wrong reply"
    reason: It does not check that a string is UTF-8.
  - check: errors/wrong-length
    protocol: mqtt
    requirement: MQTT-4.8.0-1
    defect: "pubrel with a wrong length at /remainingLength: a wrong reply"
    reason: It ignores a byte behind the identifier of a PUBREL.
  - check: states/new/connect/errors
    protocol: mqtt
    requirement: MQTT-3.1.3-4
    defect: "connect with ill-formed text at /clientId: a reply that is wrong at /returnCode"
    reason: It does not check that a string is UTF-8.
  - check: states/new/connect/errors
    protocol: mqtt
    requirement: MQTT-4.8.0-1
    defect: "connect with a wrong length at /remainingLength: a reply that is wrong at /returnCode"
    reason: It ignores what follows the fields that the flags of a CONNECT name.
  - check: states/new/connect/errors
    protocol: mqtt
    requirement: MQTT-4.8.0-1
    defect: "connect with a wrong length at /clientId/length: a reply that is wrong at /returnCode"
    reason: It ignores what follows the fields that the flags of a CONNECT name.
  - check: deliveries/in-flight
    protocol: mqtt
    requirement: MQTT-4.6.0-6
    defect: a wrong packet under MQTT-4.6.0-6
    reason: In a lasting session, PUBRECs that come together get PUBRELs with the wrong identifiers.
  - check: subscriptions/retained-in-a-lasting-session
    protocol: mqtt
    requirement: MQTT-4.3.3-1
    defect: a missing packet under MQTT-4.3.3-1
    reason: In a lasting session, it closes on the PUBREC for a retained message.
