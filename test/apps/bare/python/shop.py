"""Serves one request, which it sends itself. With an argument, it then waits to be stopped."""

import logging
import os
import sys
import threading
import time

import google.protobuf
import requests
import typing_extensions
from flask import Flask
from werkzeug.serving import make_server

app = Flask(__name__)


@app.get("/books/<int:id>")
def book(id):
    logging.getLogger("shop").warning("Found the book")
    return {"id": id}


server = make_server("127.0.0.1", 0, app)
thread = threading.Thread(target=server.handle_request)
thread.start()
requests.get(f"http://127.0.0.1:{server.port}/books/7")
thread.join()
is_old = not hasattr(typing_extensions, "deprecated")
print(requests.__version__, google.protobuf.__version__, is_old, os.environ.get("OWN_SITECUSTOMIZE"))
if len(sys.argv) > 1:
    print("waiting")
    time.sleep(600)
