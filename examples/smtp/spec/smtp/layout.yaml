# SMTP. The numbers of sections are those of RFC 5321.
lineEnd: "\r\n"
charset: latin1

# After the reply 354 a client sends the part `content` in place of a command.
client: command
server: reply

parts:
  command: # 4.1.1
    - { name: verb, type: word, anyCase: true }
    - switch: verb
      cases:
        EHLO, HELO: [{ words: [{ name: domain, type: word }] }, eol]
        MAIL: [{ literal: " FROM:", anyCase: true }, path, parameters, eol]
        RCPT: [{ literal: " TO:", anyCase: true }, path, parameters, eol]
        VRFY, EXPN: [space, { name: text, type: line, min: 1 }]
        DATA, RSET, QUIT, STARTTLS: eol
        HELP, NOOP: rest-of-line
      default: rest-of-line

  # 4.1.2. The null path is the empty string.
  path: [{ literal: < }, { name: path, type: text, until: ">" }]
  parameters:
    words:
      - name: parameters
        repeat:
          - { name: keyword, type: word, stop: "=" }
          - { optional: true, fields: [{ literal: "=" }, { name: value, type: word }] }

  rest-of-line:
    oneOf: [eol, [space, { name: text, type: line }]]

  # 4.2. Every line but the last has a hyphen after the code.
  reply:
    - { name: earlier, repeat: [code, { literal: "-" }, { name: text, type: line }] }
    - code
    - rest-of-line

  code: { name: code, type: decimal, size: 3, min: 200, max: 599 }

  # 4.1.1.4 and 4.5.2
  content: { name: lines, repeat: { type: line, stuffing: . }, until: ".\r\n" }
