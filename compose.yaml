# Made by `meshward compose`. docs/docker.md explains it.

name: meshward
x-base: &base
  image: "meshward:local"
  pull_policy: never
  init: true
  cap_drop: [ALL]
  healthcheck:
    test: [CMD-SHELL, "find /tmp/healthy -mmin -0.2 | grep -q ."]
    interval: 4s
    start_period: 5m
x-node: &node
  <<: *base
  cap_add: [NET_ADMIN]
  devices: [/dev/net/tun]
  sysctls: ["net.ipv4.conf.all.rp_filter=2"]
  security_opt: ["no-new-privileges:true"]
  networks: [radio]
  extra_hosts: ["a:10.77.0.1", "b:10.77.0.2", "c:10.77.0.3", "d:10.77.0.4", "e:10.77.0.5", "f:10.77.0.6", "g:10.77.0.7", "h:10.77.0.8"]
  volumes: ["shared:/run/meshward:ro", "keys:/run/keys"]
services:
  conductor:
    <<: *base
    build:
      context: "."
      dockerfile: docker/Dockerfile
      args:
        NODE_IMAGE: "${NODE_IMAGE:-node:24-slim}"
    command: [conductor, docker/network.yaml]
    environment:
      DEFENSE: "${DEFENSE:-}"
      DURATION: "${DURATION:-}"
      KEYLOG: "${KEYLOG:-}"
      VIEW_PORT: "${VIEW_PORT:-}"
    security_opt: ["no-new-privileges:true"]
    networks: [view]
    ports: ["127.0.0.1:${VIEW_PORT:-8654}:8654"]
    volumes: ["shared:/run/meshward", /var/lib/conductor]
  a:
    <<: *node
    command: [node, "0"]
  b:
    <<: *node
    command: [node, "1"]
  c:
    <<: *node
    command: [node, "2"]
  d:
    <<: *node
    command: [node, "3"]
  e:
    <<: *node
    command: [node, "4"]
  f:
    <<: *node
    command: [node, "5"]
  g:
    <<: *node
    command: [node, "6"]
  h:
    <<: *node
    command: [node, "7"]
  spare:
    <<: *node
    command: [spare]
    deploy:
      replicas: 2
  attacker:
    <<: *node
    profiles: [attack]
    command: [attacker]
    environment:
      ATTACK: "${ATTACK:-blackhole}"
      NEAR: "${NEAR:-}"
  capture:
    <<: *base
    profiles: [capture]
    init: false
    entrypoint: [capture]
    command: [/captures/meshward.pcap]
    cap_add: [NET_RAW]
    networks: [radio]
    volumes: ["./captures:/captures", "keys:/run/keys:ro"]
    healthcheck:
      test: [CMD-SHELL, "grep -qv ^sk /proc/net/packet"]
      interval: 4s
networks:
  radio:
    driver_opts:
      com.docker.network.driver.mtu: "65000"
    ipam:
      config:
        - subnet: "${SUBNET:-10.78.0.0/23}"
  view: {}
volumes:
  shared:
    driver_opts:
      type: tmpfs
      device: tmpfs
  keys:
    driver_opts:
      type: tmpfs
      device: tmpfs
