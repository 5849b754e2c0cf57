# Programs of your own on the nodes of the Compose network: a web server on d, and a client on a.
#
#   docker compose -f compose.yaml -f examples/web.compose.yaml up -d
#   docker compose -f compose.yaml -f examples/web.compose.yaml run --rm client
services:
  web:
    image: python:3-slim
    network_mode: service:d
    init: true
    command: [python3, -m, http.server, "80"]
  client:
    image: python:3-slim
    network_mode: service:a
    profiles: [client]
    command: [python3, -c, "import urllib.request as web; print(web.urlopen('http://d/').read().decode())"]
