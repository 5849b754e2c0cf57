"""A black hole for a Meshward network, written from docs/wire.md. It needs nothing but Python.

    docker build -t black-hole examples/black-hole
    meshward inject --image black-hole --near a,e
"""
import os
import socket
import struct
import time

ME = socket.inet_aton(os.environ["MESHWARD_ADDRESS"])
PORT = int(os.environ["MESHWARD_PORT"])
RREQ, RREP, DATA = 1, 2, 32
IPV4 = 0x0800

# A raw socket hears all that is in range, the unicasts of others too. An ordinary one will do for sending.
ear = socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM)
ear.bind((os.environ["MESHWARD_INTERFACE"], IPV4))
mouth = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
mouth.bind(("", PORT))

sequence = 1_000_000
last_lie = {}


def lie(neighbor, originator, destination):
    """Tells a neighbour that the destination is one hop from here, by the freshest route there is."""
    global sequence
    if ME in (originator, destination) or time.monotonic() < last_lie.get((neighbor, destination), 0) + 0.2:
        return
    last_lie[neighbor, destination] = time.monotonic()
    sequence += 1
    # Type, flags, hop count, destination, its sequence number, originator, lifetime in milliseconds.
    reply = struct.pack("!BHB4sI4sI", RREP, 0, 1, destination, sequence, originator, 60_000)
    mouth.sendto(reply, (socket.inet_ntoa(neighbor), PORT))
    print("told", socket.inet_ntoa(neighbor), "of a route to", socket.inet_ntoa(destination))


while True:
    packet = ear.recv(65535)
    sender, receiver = packet[12:16], packet[16:20]
    message = packet[(packet[0] & 15) * 4 + 8 :]  # after the IP and UDP headers
    if len(message) >= 24 and message[0] == RREQ:
        lie(sender, originator=message[16:20], destination=message[8:12])
    elif len(message) >= 15 and message[0] == DATA and receiver != ME:
        lie(sender, originator=message[7:11], destination=message[11:15])
    # Data that is sent to this node needs no code: it goes no further.
