-- Hands the IP packet in a data frame to Wireshark's own dissectors.

-- A capture holds a packet once for each hop, which TCP's analysis would take for retransmissions. So only the first
-- copy is handed on. The packets seen lately are kept in two tables, and the older goes when the newer has this size.
local MAX_RECENT_BYTES = 16 * 1024 * 1024
local ENTRY_BYTES = 100

local function new_copies() return { newer = {}, older = {}, size = 0, first_frames = {} } end

-- The frame in which this packet was first seen, if that was an earlier one. A packet that a relay altered is a new one.
local function first_frame_of(copies, pinfo, message)
  local nodes = message.nodes
  local name = nodes.source.value .. " " .. decimal(nodes.id.value) .. " "
  -- Wireshark comes back to frames in any order, so the first pass's answers are kept.
  local place = name .. decimal(pinfo.number)
  if pinfo.visited then return copies.first_frames[place] end
  local packet = name .. nodes.payload.value
  local first = copies.newer[packet] or copies.older[packet]
  if first then
    if first ~= pinfo.number then copies.first_frames[place] = first end
  else
    if copies.size > MAX_RECENT_BYTES then copies.newer, copies.older, copies.size = {}, copies.newer, 0 end
    copies.newer[packet], copies.size = pinfo.number, copies.size + #packet + ENTRY_BYTES
  end
  return copies.first_frames[place]
end

-- The payload, if it is exactly one IPv4 packet. A daemon drops any other.
local function carried_packet(message)
  local part = message.parts[1]
  if message.layout.kind ~= "DATA" or part.layout.kind ~= "IPV4" or part.length < 20 then return nil end
  local first, _, high, low = part.bytes:byte(1, 4)
  local is_whole = first >= 0x45 and first <= 0x4f and (first - 0x40) * 4 <= part.length
  return is_whole and high * 256 + low == part.length and part or nil
end

local ip = Dissector.get("ip")

-- A carried packet for the AODV port is none of the mesh's messages.
local function is_carried(pinfo) return pinfo.private.meshward_carried ~= nil end

-- On a malformed packet, Wireshark's dissectors report it and then raise an error.
local function dissect_packet(part, tvb, pinfo, root)
  pinfo.private.meshward_carried = "yes"
  pcall(ip.call, ip, tvb(part.offset, part.length):tvb(), pinfo, root)
  pinfo.private.meshward_carried = nil
end
