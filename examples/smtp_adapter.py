#!/usr/bin/env python3
"""Stands between wfalearn and a mail server on this machine: an input a line in, the reply's code a line out.

python3 smtp_adapter.py PORT
"""

import smtplib
import sys

COMMANDS = {
    "HELO": "HELO client.example",
    "MAIL": "MAIL FROM:<sender@example.org>",
    "RCPT": "RCPT TO:<receiver@example.org>",
    "DATA": "DATA",
    "RSET": "RSET",
    "QUIT": "QUIT",
}
SEND_THE_MESSAGE = 354

server = smtplib.SMTP(local_hostname="client.example", timeout=10)


def step(symbol: str) -> str:
    try:
        code, _ = server.docmd(COMMANDS[symbol])
        if code == SEND_THE_MESSAGE:
            server.send("Subject: a test\r\n\r\nHello\r\n.\r\n")
            stored, _ = server.getreply()
            return f"{code} {stored}"
        return str(code)
    except smtplib.SMTPServerDisconnected:
        return "closed"


for line in sys.stdin:
    if line.strip() == "RESET":
        server.close()
        server.connect("127.0.0.1", int(sys.argv[1]))
    else:
        print(step(line.strip()), flush=True)
