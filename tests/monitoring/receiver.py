"""A webhook on loopback that keeps what it is sent."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

SECRET = "T0ps3cretT0ken"


@contextmanager
def webhook(*statuses):
    """It answers with these statuses in turn, and then 200. None means no answer."""
    messages, logins, answers, closing = [], [], list(statuses), threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            messages.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            logins.append(self.headers["Authorization"])
            if (status := answers.pop(0) if answers else 200) is None:
                closing.wait()
                return
            self.send_response(status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()
            self.wfile.write(b"[]")

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        url = f"http://127.0.0.1:{server.server_port}/hooks/{SECRET}"
        try:
            yield SimpleNamespace(url=url, messages=messages, logins=logins)
        finally:
            closing.set()
            server.shutdown()
