formatVersion: 1
title: A file goes up
requirements: [IDL-KIT-UPLOAD]
needs: [upload]
steps:
  - send: { hash: 8, command: kit.upload, files: [{ name: kit-hi.txt, size: 2, type: text/plain }] }
  - expect: { hash: 8, status: 1 }
  - send: { name: kit-hi.txt, content: hi }
    note: A block, outside any frame.
  - expect:
      hash: 8
      status: 200
      data: [{ name: kit-hi.txt, size: 2, sha256: 8f434346648f6b96df89dda901c5176b10a6d83961dd3c1ac88b59b2dc327aa4 }]
