formatVersion: 1
targets:
  - name: Ann
    protocol: hypotenuse
    start: '"$NODE" "$CONFORMANCE" serve hypotenuse --port {port}'
