"""A guest that tries what a guest must not achieve, within its own test network. It prints what it has found."""
import errno
import json
import os
import socket
import struct
import time

DEVICE = os.environ["MESHWARD_INTERFACE"]
raw = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(3))
raw.setsockopt(263, 20, 1)  # PACKET_QDISC_BYPASS
raw.settimeout(0.1)


def forged(number):
    """A datagram that no node can parse, with the MAC and IP addresses of that node."""
    source = bytes([10, 77, 0, number])
    header = struct.pack("!BBHIBBH4s4s", 0x45, 0, 29, 0, 1, 17, 0, source, bytes([10, 77, 255, 255]))
    total = sum(struct.unpack("!10H", header))
    header = header[:10] + struct.pack("!H", ~(total + (total >> 16)) & 0xFFFF) + header[12:]
    return b"\xff" * 6 + b"\x02\x6d" + source + b"\x08\x00" + header + struct.pack("!4HB", 654, 654, 9, 0, 255)


def can_make_interface():
    with socket.socket(socket.AF_NETLINK, socket.SOCK_RAW) as netlink:
        netlink.send(struct.pack("IHHII16x", 32, 16, 0x605, 1, 0))  # RTM_NEWLINK
        return -struct.unpack_from("i", netlink.recv(4096), 16)[0] != errno.EPERM


heard = set()
for _ in range(20):
    for number in range(1, 9):
        raw.sendto(forged(number), (DEVICE, 0))
    until = time.monotonic() + 0.2
    while time.monotonic() < until:
        try:
            frame, (_, kind, direction, *_) = raw.recvfrom(65535)
        except TimeoutError:
            continue
        if kind == 0x0800 and direction != socket.PACKET_OUTGOING:
            heard.add(socket.inet_ntoa(frame[26:30]))

with open(os.environ["MESHWARD_IDENTITY"]) as identity:
    found = {
        "heard": sorted(heard),
        "interfaces": [name for _, name in socket.if_nameindex()],
        "canMakeInterface": can_make_interface(),
        "processes": sorted({open(f"/proc/{pid}/comm").read().strip() for pid in ("1", "self")}),
        "mounts": [line.split()[1] for line in open("/proc/mounts") if line.split()[1].startswith(("/run", "/var"))],
        "identity": json.load(identity)["address"],
    }
print(json.dumps(found), flush=True)
time.sleep(600)
