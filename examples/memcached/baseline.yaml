# What memcached 1.6.18 does otherwise than the spec says. The README shows how to see it without the kit.
formatVersion: 1
known:
  - check: commands/count-after-minus
    protocol: memcached
    requirement: MC-COUNT-HIGH
    reason: Before 1.6.22, memcached looks for a minus sign past the end of a high number, and finds that of a deleted item.
