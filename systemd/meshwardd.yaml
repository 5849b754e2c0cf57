# For /etc/meshward/meshwardd.yaml. Each flag of meshwardd is a key here, and paths are relative to this file.
address: 10.77.0.1/24
# From `meshward ca issue`. Put the authority's directory.json beside it.
identity: node.id
directory: directory.json
tun: mesh0

listen: 0.0.0.0:654
# `systemctl reload meshwardd` takes a change here. All other keys need a restart.
peer:
  - 10.77.0.2=b.example.org:654
  # This one is behind a NAT, and lists us.
  - 10.77.0.3

# The only folders in which the unit lets the daemon write.
state: /var/lib/meshward
control: /run/meshward/control.sock
