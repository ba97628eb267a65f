"""aiosmtpd as a sink on loopback: python3 aiosmtpd-sink.py PORT LOG [CERT KEY]

It delivers nothing, and adds a line of JSON to LOG for each message.
"""
import asyncio
import json
import ssl
import sys

from aiosmtpd.smtp import SMTP

port, log, *identity = sys.argv[1:]


class Sink:
    async def handle_DATA(self, server, session, envelope):
        with open(log, "a") as file:
            print(json.dumps({"to": envelope.rcpt_tos, "text": envelope.content.decode("latin1")}), file=file)
        return "250 OK"


async def main():
    context = None
    if identity:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(*identity)
    # With a name of its own it asks the DNS for none.
    server = await asyncio.get_running_loop().create_server(
        lambda: SMTP(Sink(), hostname="mail.example.org", tls_context=context), "127.0.0.1", int(port)
    )
    await server.serve_forever()


asyncio.run(main())
