# The figures of docs/defenses/receipts.md. A seed takes about eight minutes of CPU time.
version: 1
title: receipts against every attack
scenario:
  duration: 500s
  generate: { name: waypoint, nodes: 50, area: 1000, speed: 20 }
  flows: { count: 20, size: 512, rate: 1.220703125 } # 5 kb/s
cases:
  - { label: plain AODV, defense: none }
  - { label: no attacker, defense: receipts }
  # 500 a second is already more than the radio can send.
  - { label: two flood, defense: receipts, attackers: { count: 2, attack: { name: flood, rate: 500 } } }
  - label: two flood and a patient source
    defense: receipts
    aodv: { queueTimeout: 2min }
    attackers: { count: 2, attack: { name: flood, rate: 500 } }
  - { label: blackhole 20%, defense: "receipts", attackers: { count: 10, attack: blackhole } }
  - { label: grayhole 20%, defense: "receipts", attackers: { count: 10, attack: grayhole } }
  - { label: cooperative 20%, defense: "receipts", attackers: { count: 10, attack: cooperative } }
  - { label: dropper 20%, defense: "receipts", attackers: { count: 10, attack: dropper } }
  - { label: mute 20%, defense: "receipts", attackers: { count: 10, attack: mute } }
  - { label: rushing 20%, defense: "receipts", attackers: { count: 10, attack: rushing } }
  - { label: wormhole 20%, defense: "receipts", attackers: { count: 10, attack: wormhole } }
  - { label: impostor 20%, defense: "receipts", attackers: { count: 10, attack: impostor } }
  - { label: slander 20%, defense: "receipts", attackers: { count: 10, attack: slander } }
  - { label: tamper 20%, defense: "receipts", attackers: { count: 10, attack: tamper } }
  - { label: saboteur 20%, defense: "receipts", attackers: { count: 10, attack: saboteur } }
  - label: mix 20%
    defense: "receipts"
    attackers:
      - { count: 2, attack: wormhole }
      - { count: 1, attack: blackhole }
      - { count: 1, attack: grayhole }
      - { count: 1, attack: dropper }
      - { count: 1, attack: rushing }
      - { count: 1, attack: impostor }
      - { count: 1, attack: slander }
      - { count: 1, attack: tamper }
      - { count: 1, attack: saboteur }
  - { label: blackhole 40%, defense: "receipts", attackers: { count: 20, attack: blackhole } }
  - { label: grayhole 40%, defense: "receipts", attackers: { count: 20, attack: grayhole } }
  - { label: cooperative 40%, defense: "receipts", attackers: { count: 20, attack: cooperative } }
  - { label: dropper 40%, defense: "receipts", attackers: { count: 20, attack: dropper } }
  - { label: mute 40%, defense: "receipts", attackers: { count: 20, attack: mute } }
  - { label: rushing 40%, defense: "receipts", attackers: { count: 20, attack: rushing } }
  - { label: wormhole 40%, defense: "receipts", attackers: { count: 20, attack: wormhole } }
  - { label: impostor 40%, defense: "receipts", attackers: { count: 20, attack: impostor } }
  - { label: slander 40%, defense: "receipts", attackers: { count: 20, attack: slander } }
  - { label: tamper 40%, defense: "receipts", attackers: { count: 20, attack: tamper } }
  - { label: saboteur 40%, defense: "receipts", attackers: { count: 20, attack: saboteur } }
  - label: mix 40%
    defense: "receipts"
    attackers:
      - { count: 4, attack: wormhole }
      - { count: 2, attack: blackhole }
      - { count: 2, attack: grayhole }
      - { count: 2, attack: dropper }
      - { count: 2, attack: rushing }
      - { count: 2, attack: impostor }
      - { count: 2, attack: slander }
      - { count: 2, attack: tamper }
      - { count: 2, attack: saboteur }
  - {
      label: blackhole 20% without resend,
      defense: "receipts:resend=false",
      attackers: { count: 10, attack: blackhole },
    }
  - { label: grayhole 20% without resend, defense: "receipts:resend=false", attackers: { count: 10, attack: grayhole } }
  - {
      label: cooperative 20% without resend,
      defense: "receipts:resend=false",
      attackers: { count: 10, attack: cooperative },
    }
  - { label: dropper 20% without resend, defense: "receipts:resend=false", attackers: { count: 10, attack: dropper } }
  - { label: mute 20% without resend, defense: "receipts:resend=false", attackers: { count: 10, attack: mute } }
  - { label: rushing 20% without resend, defense: "receipts:resend=false", attackers: { count: 10, attack: rushing } }
  - { label: wormhole 20% without resend, defense: "receipts:resend=false", attackers: { count: 10, attack: wormhole } }
  - { label: impostor 20% without resend, defense: "receipts:resend=false", attackers: { count: 10, attack: impostor } }
  - { label: slander 20% without resend, defense: "receipts:resend=false", attackers: { count: 10, attack: slander } }
  - { label: tamper 20% without resend, defense: "receipts:resend=false", attackers: { count: 10, attack: tamper } }
  - { label: saboteur 20% without resend, defense: "receipts:resend=false", attackers: { count: 10, attack: saboteur } }
  - label: mix 20% without resend
    defense: "receipts:resend=false"
    attackers:
      - { count: 2, attack: wormhole }
      - { count: 1, attack: blackhole }
      - { count: 1, attack: grayhole }
      - { count: 1, attack: dropper }
      - { count: 1, attack: rushing }
      - { count: 1, attack: impostor }
      - { count: 1, attack: slander }
      - { count: 1, attack: tamper }
      - { count: 1, attack: saboteur }
seeds: 301..310
