#!/bin/sh
# Spanlight's command line, run by the Node that is inside the app.
here=$(dirname "$(readlink -f "$0")")
ELECTRON_RUN_AS_NODE=1 exec "$here/spanlight-app" "$here/resources/app.asar.unpacked/dist/electron/cli.js" "$@"
