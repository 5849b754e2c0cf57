-- The protocol itself. It takes over the AODV port, and calls the stock dissector first.

local meshward = Proto("meshward", "Meshward")

local fields = {
  type = declare("Type", "meshward.type", ftypes.UINT32, "The message's first byte"),
  kind = declare("Kind", "meshward.kind", ftypes.STRING, "The message's name, or HELLO"),
  hello = declare("HELLO", "meshward.hello", ftypes.BOOLEAN, "Present in a RREP that is a HELLO"),
  suspicious = declare("Suspicious", "meshward.suspicious", ftypes.BOOLEAN, "Present if a sequence number is so"),
  suspicion = declare("Suspicion", "meshward.suspicion", ftypes.STRING, "Why a sequence number is suspicious"),
  malformed = declare("Malformed", "meshward.malformed", ftypes.STRING, "Why the datagram cannot be read"),
  copy_of = declare("Copy of", "meshward.copy_of", ftypes.FRAMENUM, "The frame in which this IP packet is dissected"),
}
meshward.fields = declared
meshward.prefs.every_hop = Pref.bool("Dissect an IP packet on every hop", false,
  "TCP's analysis then takes the copies for retransmissions")

local function declare_expert(name, text, group, severity)
  return ProtoExpert.new("meshward.expert." .. name, text, expert.group[group], expert.severity[severity])
end
local suspicious = declare_expert("suspicious", "Suspicious sequence number", "SECURITY", "WARN")
local malformed = declare_expert("malformed", "Malformed datagram", "MALFORMED", "ERROR")
local snapped = declare_expert("truncated", "The capture kept only a part of the datagram", "UNDECODED", "NOTE")
meshward.experts = { suspicious, malformed, snapped }

local udp_ports = DissectorTable.get("udp.port")
-- Wireshark 4.0 has no name for its AODV dissector.
local named, stock = pcall(Dissector.get, "aodv")
stock = named and stock or udp_ports:get_dissector(PORT)

-- Wireshark comes back to frames in any order, so the first pass's verdicts are kept, by frame number.
local history, verdicts, copies = new_history(), {}, new_copies()
function meshward.init() history, verdicts, copies = new_history(), {}, new_copies() end

local function suspicion_of(pinfo, bytes, message)
  local frame = pinfo.number
  if not pinfo.visited then
    -- An address's text may be a host name, and the field ip.src is absent from a pass that builds no tree.
    local function is_sender(owner) return Address.ip(owner) == pinfo.net_src end
    local verdict = judge(history, is_sender, pinfo.abs_ts, message)
    if verdict then
      -- One 802.11 frame may hold several datagrams.
      verdicts[frame] = verdicts[frame] or {}
      verdicts[frame][bytes] = verdict
    end
  end
  return verdicts[frame] and verdicts[frame][bytes]
end

-- Addresses are ordered by their kind first, and IPv4 comes before IPv6.
local function is_ipv4(pinfo) return pinfo.net_src <= Address.ip("255.255.255.255") end

-- Over IPv6, the stock dissector would expect addresses of 16 bytes in types 1 to 4. Types 16 to 19 are its own.
local function is_stock(type, pinfo)
  return stock and ((type >= 1 and type <= 4 and is_ipv4(pinfo)) or (type >= 16 and type <= 19))
end

function meshward.dissector(tvb, pinfo, root)
  local captured, length = tvb:len(), tvb:reported_len()
  -- What an ICMP error quotes was not sent again.
  if captured == 0 or pinfo.in_error_pkt or is_carried(pinfo) then return 0 end
  local bytes = tvb:raw()
  local type = bytes:byte(1)
  -- On a malformed datagram, the stock dissector reports it and then raises an error.
  -- At the end of a truncated one, it would end the whole frame's dissection, pcall or not.
  if captured == length and is_stock(type, pinfo) then pcall(stock.call, stock, tvb, pinfo, root)
  else pinfo.cols.protocol:set("Meshward") end

  local tree = root:add(meshward, tvb())
  tree:add(fields.type, tvb(0, 1), type)
  local message, fault = decode(bytes)
  if captured < length then
    tree:add_proto_expert_info(snapped)
    fault = "the capture kept only " .. decimal(captured) .. " of its " .. decimal(length) .. " bytes"
  end
  if not message then
    local item = tree:add(fields.malformed, tvb(), fault)
    if captured == length then item:add_proto_expert_info(malformed, "Malformed datagram: " .. fault) end
    pinfo.cols.info:set("[malformed] " .. fault)
    return captured
  end

  tree:append_text(", " .. name_of(message))
  tree:add(fields.kind, tvb(0, 1), name_of(message)):set_generated()
  if message.hello then tree:add(fields.hello, tvb(0, 1), true):set_generated() end
  local suspicion = suspicion_of(pinfo, bytes, message)
  if suspicion then
    tree:add(fields.suspicious, tvb(), true):set_generated():add_proto_expert_info(suspicious)
    tree:add(fields.suspicion, tvb(), suspicion):set_generated()
  end
  add_message(tree, tvb, message)
  pinfo.cols.info:set(summary_of(message, suspicion, captured < length))
  local packet = carried_packet(message)
  if packet then
    local first = not meshward.prefs.every_hop and first_frame_of(copies, pinfo, message)
    if first then tree:add(fields.copy_of, tvb(packet.offset, packet.length), first):set_generated()
    else dissect_packet(packet, tvb, pinfo, root) end
  end
  return captured
end

udp_ports:add(PORT, meshward)
