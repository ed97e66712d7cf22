"""``railcap serve``: the web pages."""

import argparse

from railcap_core.common.workspace import Workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8520, help="default: 8520; 0 takes a free one")
    parser.add_argument(
        "--host", default="127.0.0.1", help="default: 127.0.0.1; any other needs accounts"
    )
    parser.add_argument(
        "--accounts", action="store_true", help="ask for a login on 127.0.0.1 too, not for a token"
    )
    parser.add_argument(
        "--public-url",
        metavar="URL",
        help="the address that users open, such as a reverse proxy's; needs accounts",
    )


def main(args: argparse.Namespace) -> int:
    from railcap_core.web.server import serve

    serve(
        Workspace(args.workspace), args.host, args.port, args.accounts, args.public_url, args.lang
    )
    return 0
