# Known failures. They do not fail a run; a new failure does, and so does an entry that is no longer needed.
# --update-baseline rewrites this file, and keeps reasons and comments.
formatVersion: 1
known:
  - check: errors/missing-member/hypotenuse
    protocol: hypotenuse
    requirement: HYP-ERR-MISSING
    reason: ""
  - check: transcripts/errors
    protocol: hypotenuse
    requirement: HYP-ERR-MISSING
    reason: ""
