"""Sends two messages with Python's smtplib: python3 smtplib-client.py PORT plain|starttls|no-ehlo|bare-lf"""
import smtplib
import sys

port, variant = sys.argv[1:]
MESSAGE = "Subject: Hello\n\n.\n..A line with dots\n"

with smtplib.SMTP("127.0.0.1", int(port), local_hostname="client.example.org", timeout=20) as client:
    if variant == "starttls":
        client.starttls()
    if variant == "no-ehlo":
        client.mail("kit@example.org")
    # smtplib mends the line ends of a string, and leaves those of bytes as they are.
    message = MESSAGE.encode() if variant == "bare-lf" else MESSAGE
    client.sendmail("kit@example.org", ["ann@example.org", "bob@example.org"], message)
    assert client.noop()[0] == 250
    assert client.verify("ann")[0] in (250, 251, 252)
    assert client.rset()[0] == 250
    client.sendmail("", ["Postmaster"], message)
