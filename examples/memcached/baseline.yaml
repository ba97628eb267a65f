# What memcached 1.6.18 does otherwise than the spec says. docs/defects.md shows how to see it without the kit.
formatVersion: 2
known:
  - check: commands/count-after-minus
    protocol: memcached
    requirement: MC-COUNT-HIGH
    reason: Before 1.6.22, memcached looks for a minus sign past the end of a high number, and finds that of a deleted item.
    defect: "count: an error that is not the answer due"
    edges:
      58b0918b: '{"command":"set","key":"kit:83:a","flags":0,"exptime":0,"data":"---------------…'
      149694cc: '{"command":"set","key":"kit:85:a","flags":0,"exptime":0,"data":"---------------…'
