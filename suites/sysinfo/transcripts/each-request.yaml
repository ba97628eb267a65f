formatVersion: 1
title: The three requests
requirements: [SYS-HOSTNAME, SYS-MEMORY, SYS-RANDOM]
steps:
  - sendText: <Request><Name>GetHostname</Name></Request>
  - expect: { $schema: hostname-reply.json }
  - sendText: <Request><Name>GetMemory</Name></Request>
  - expect: { $schema: memory-reply.json }
    requirement: SYS-MEMORY
  - sendText: <Request><Name>GetRandomNumber</Name></Request>
  - expect: { $schema: random-reply.json }
    requirement: SYS-RANDOM
