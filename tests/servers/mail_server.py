"""An SMTP server that can be told to refuse mail, or to take it and never answer."""

import asyncio
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller

from tests.servers import running


class MailServer:
    """`mood` is for all mail. `replies` and `hanging` single out recipients by address."""

    def __init__(self):
        self.received, self.mood, self.callers = [], "willing", 0
        self.replies, self.hanging, self.callers_hanging = {}, set(), 0
        self.port = running.free_port()
        self._controller = Controller(self, hostname="127.0.0.1", port=self.port, ready_timeout=60)
        self.url = f"smtp://127.0.0.1:{self.port}"

    def __enter__(self):
        self._controller.start()
        return self

    def __exit__(self, *_):
        self._controller.stop()

    def to(self, address):
        return [one for one in self.received if one["To"] == address]

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.callers_hanging += address in self.hanging
        while address in self.hanging:
            await asyncio.sleep(0.05)
        if address in self.replies:
            return self.replies[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.callers += 1
        while self.mood == "silent":
            await asyncio.sleep(0.1)
        if self.mood == "refusing":
            return "451 Try again later"
        self.received.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"
