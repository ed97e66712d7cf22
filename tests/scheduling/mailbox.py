"""A real mail server on 127.0.0.1, and the smallest line that has a report."""

import email
import email.policy
import socket

from aiosmtpd.controller import Controller

LINE = {
    "sections": "section,tracks,weight_even_t,weight_odd_t\nA-B,1,3000,3000",
    "stations": "section,station,km\nA-B,A,0\nA-B,B,20",
    "running_times": "section,from_station,to_station,minutes\nA-B,A,B,20\nA-B,B,A,20",
}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Mailbox:
    """``replies`` holds, for an address, the refusals to give before its mail is taken."""

    def __init__(self, **options):
        self.port, self.options = free_port(), options
        self.messages, self.replies = [], {}

    def __enter__(self):
        self.server = Controller(
            self, hostname="127.0.0.1", port=self.port, ready_timeout=60, **self.options
        )
        self.server.start()
        return self

    def __exit__(self, *_):
        self.server.stop()

    def settings(self, security="none"):
        return (
            f'\n[mail]\nhost = "127.0.0.1"\nport = {self.port}\nsecurity = "{security}"\n'
            'sender = "railcap@example.org"\noperator = "ops@example.org"\n'
        )

    def to(self, name):
        return [message for address, message in self.messages if address == f"{name}@example.org"]

    def subjects(self, name):
        return [str(message["Subject"]) for message in self.to(name)]

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.replies.get(address):
            return self.replies[address].pop(0)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.messages += [(address, message) for address in envelope.rcpt_tos]
        return "250 OK"


def text_of(message):
    return message.get_body().get_content()


def pdfs_of(message):
    return {part.get_filename(): part.get_content() for part in message.iter_attachments()}
