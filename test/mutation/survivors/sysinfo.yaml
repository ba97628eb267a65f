# Model-labelled: a language model judged each survivor against the spec. docs/evidence.md explains the kinds.
formatVersion: 1
groups:
  - kind: same
    reason: A cache or a fast path is used less, with the same result.
    mutants:
      - machine.ts recent | '' → "Stryker was here!"
      - machine.ts recent | Math.abs(now - readAt) > FRESH_MS → Math.abs(now - readAt) >= FRESH_MS
      - machine.ts recent | Math.abs(now - readAt) > FRESH_MS → true
      - machine.ts recent | now - readAt → now + readAt
      - wire.ts PLAIN_REQUEST | /^<Request><Name>(\w*)<\/Name><\/Request>$/ → /^<Request><Name>(\W*)<\/Name><\/Request>$/
      - wire.ts PLAIN_REQUEST | /^<Request><Name>(\w*)<\/Name><\/Request>$/ → /^<Request><Name>(\w)<\/Name><\/Request>$/
      - wire.ts decode | name === undefined → true
  - kind: wording
    reason: An unknown request may get any Response that has none of the three names.
    mutants:
      - answer.ts ERROR_NAME | 'ErrorResponse' → ""
      - answer.ts answerWith | 'A request is a Request element with a Name' → ""
      - answer.ts answerWith | 'Unknown request name' → ""
      - "answer.ts failure | { Name: ERROR_NAME, Message: message } → {}"
      - answer.ts refuse | 'The request is not well-formed XML' → ""
      - answer.ts refuse | 'malformed' → ""
      - answer.ts refuse | kind === 'malformed' → false
      - answer.ts refuse | kind === 'malformed' → kind !== 'malformed'
      - answer.ts refuse | kind === 'malformed' → true
  - kind: free
    reason: An unknown request may be ignored, and the protocol has no error for bad input.
    mutants:
      - answer.ts answerWith | !isObject(request) → false
      - "answer.ts failure | { return { Response: { Name: ERROR_NAME, Message: message } }; } → {}"
      - "answer.ts refuse | { // The parser's own words may quote ch…rmed XML' : message); } → {}"
  - kind: free
    reason: It differs only for a request that is not written as the spec shows it. The freedom of XML is given to replies.
    mutants:
      - wire.ts PLAIN_REQUEST | /^<Request><Name>(\w*)<\/Name><\/Request>$/ → /<Request><Name>(\w*)<\/Name><\/Request>$/
      - wire.ts PLAIN_REQUEST | /^<Request><Name>(\w*)<\/Name><\/Request>$/ → /^<Request><Name>(\w*)<\/Name><\/Request>/
      - wire.ts decode | name === undefined → false
      - wire.ts decode | name === undefined → name !== undefined
