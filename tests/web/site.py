"""A made-up office, and its pages served on 127.0.0.1 from this process."""

import html
import io
import re
import socket
import threading
import time
from contextlib import contextmanager

import httpx
import openpyxl
import uvicorn

from railcap_core.common.workspace import Workspace
from railcap_core.web.access import Access
from railcap_core.web.application import application
from tests.support import make_workspace

LINE = {
    "sections": "section,tracks,weight_even_t,weight_odd_t\nNorth,1,3200,3000\n",
    "stations": "section,station,km\nNorth,Alpha,0\nNorth,Beta,18\nNorth,Gamma,41\n",
    "running_times": "section,from_station,to_station,minutes\nNorth,Alpha,Beta,21\n"
    "North,Beta,Alpha,23\nNorth,Beta,Gamma,29\nNorth,Gamma,Beta,27\n",
    "services": "section,train_class,pairs,removal\nNorth,passenger,4,1.2\n",
}
STATISTICS = "section,month,net_t\nNorth,2025-12,900000\n"


def office(folder, **files):
    return make_workspace(folder, **(LINE | files))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


class Client(httpx.Client):
    """Does what a browser does with the pages' forms."""

    def __init__(self, address):
        super().__init__(base_url=address, trust_env=False, timeout=120, verify=False)
        self._token = None

    def form_token(self, page="/"):
        text = self.get(page, follow_redirects=True).text
        return re.search(r'name="form_token" value="([^"]+)"', text)[1]

    def submit(self, path, files=None, page="/files", **fields):
        """The token lasts until a login, and the page that has it checks the whole inbox."""
        token = self._token or self.form_token(page)
        self._token = None if path in ("/login", "/logout") else token
        return self.post(path, data={"form_token": token, **fields}, files=files)

    def upload(self, name, content):
        return self.submit("/files", files={"files": (name, content)})

    def log_in(self, name, password):
        return self.submit("/login", page="/login", name=name, password=password)

    def stamp(self):
        return re.search(r'name="stamp" value="([^"]+)"', self.get("/files").text)[1]

    def finish(self, started):
        """The words of a job's last page."""
        assert started.status_code == 303, words(started)
        for asked in range(400):
            page = self.get(started.headers["location"])
            if 'aria-live="polite" data-goes-on' not in page.text:
                return words(page)
            time.sleep(0.1 * min(asked + 1, 10))  # on a busy machine, asking often slows the job
        raise AssertionError("the job did not end")


def words(response):
    main = re.search(r"<main.*</main>", response.text, re.S)[0]
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", main)).split())


@contextmanager
def serving(folder, accounts=False, public_url=None):
    """Gives the address, and the token if there is one."""
    workspace = Workspace(folder)
    access = Access(workspace, "127.0.0.1", accounts, public_url)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        app = application(workspace, access, port)
        server = uvicorn.Server(uvicorn.Config(app, log_config=None, ws="none"))
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield f"http://127.0.0.1:{port}", access.token
        finally:
            server.should_exit = True
            thread.join()


@contextmanager
def owner(folder):
    with serving(folder) as (address, token), Client(address) as client:
        client.get("/files", params={"token": token})
        yield client
