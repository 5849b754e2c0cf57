-- Reads a datagram by the layouts, as src/core/wire/codec.ts does. It calls nothing of Wireshark's.
-- All the Lua here runs on 5.2 and on 5.4, so it has no bit operators, no bit32 and no integer division.

local MAX_EXTENSION_BYTES = 255
local FIRST_MANDATORY_EXTENSION = 128

local by_type = { message = {}, extension = {}, payload = {} }
for _, layout in ipairs(LAYOUTS) do by_type[layout.place][layout.type] = layout end

-- Stands in for an extension or a payload that has no layout.
local UNKNOWN = { kind = "unknown", filter = "meshward.unknown", about = "Of a type that has no layout", fields = {
  { name = "value", kind = "rest", filter = "meshward.unknown.value", about = "Its bytes" },
} }

-- "%d" overflows where a C long has 32 bits, and tostring may add ".0".
local function decimal(number) return string.format("%.0f", number) end

-- A reader goes on past the end, and notes the first fault.
local function new_reader(bytes) return { bytes = bytes, bit = 0 } end
local function position(reader) return math.floor(reader.bit / 8) end
local function remaining(reader) return #reader.bytes - position(reader) end
local function fail(reader, fault) reader.fault = reader.fault or fault end

local function read_uint(reader, bits)
  local stop, value = reader.bit + bits, 0
  for at = position(reader) + 1, math.ceil(stop / 8) do value = value * 256 + (reader.bytes:byte(at) or 0) end
  if stop > #reader.bytes * 8 then fail(reader, "cut short") end
  reader.bit = stop
  return math.floor(value / 2 ^ (-stop % 8) % 2 ^ bits)
end

local function read_bytes(reader, length)
  if length > remaining(reader) then fail(reader, "cut short") end
  local start = position(reader)
  reader.bit = reader.bit + length * 8
  return reader.bytes:sub(start + 1, start + length)
end

local read_fields

-- A node is { field, offset, length, value }. The value of a record or a list is its nodes.
local function read_field(reader, field)
  local kind, offset, value = field.kind, position(reader), nil
  if kind == "flag" then value = read_uint(reader, 1) == 1
  elseif kind == "uint" or kind == "reserved" then value = read_uint(reader, field.bits)
  elseif kind == "sequence" then value = read_uint(reader, 32)
  elseif kind == "address" then value = table.concat({ read_bytes(reader, 4):byte(1, 4) }, ".")
  elseif kind == "bytes" then value = read_bytes(reader, field.length)
  elseif kind == "rest" then value = read_bytes(reader, math.max(0, remaining(reader)))
  elseif kind == "record" then value = read_fields(reader, field.fields)
  else
    local count = read_uint(reader, 8)
    if count < field.min then fail(reader, "an empty list") end
    value = {}
    while #value < count and not reader.fault do value[#value + 1] = read_field(reader, field.item) end
  end
  return { field = field, offset = offset, length = math.ceil(reader.bit / 8) - offset, value = value }
end

-- The nodes in their order, and also by name.
function read_fields(reader, fields)
  local nodes = {}
  for index, field in ipairs(fields) do
    nodes[index] = read_field(reader, field)
    nodes[field.name] = nodes[index]
  end
  return nodes
end

-- Fills in an extension or a payload. Returns whether its bytes are exactly one such part.
local function unpack_part(part, place)
  local reader = new_reader(part.bytes)
  part.layout = by_type[place][part.type] or UNKNOWN
  part.nodes = read_fields(reader, part.layout.fields)
  return not reader.fault and remaining(reader) == 0
end

local function read_extensions(reader)
  local parts, seen = {}, {}
  while remaining(reader) > 0 and not reader.fault do
    local offset = position(reader)
    local type = read_uint(reader, 8)
    local piece = read_bytes(reader, read_uint(reader, 8))
    local last = parts[#parts]
    if #piece == 0 then fail(reader, "an empty extension")
    elseif last and last.type == type and #last.bytes % MAX_EXTENSION_BYTES == 0 then
      last.bytes, last.length, last.continued = last.bytes .. piece, position(reader) - last.offset, true
    elseif seen[type] then fail(reader, "extension " .. decimal(type) .. " twice")
    else
      seen[type] = true
      parts[#parts + 1] = { type = type, bytes = piece, offset = offset, length = #piece + 2, start = offset + 2 }
    end
  end
  for _, part in ipairs(parts) do
    if not unpack_part(part, "extension") then fail(reader, "a bad " .. part.layout.kind .. " extension") end
    if part.layout == UNKNOWN and part.type >= FIRST_MANDATORY_EXTENSION then
      fail(reader, "unknown mandatory extension " .. decimal(part.type))
    end
  end
  return parts
end

local function read_payload(reader, nodes)
  local node = nodes.payload
  local part = { type = nodes.protocol.value, bytes = node.value, offset = node.offset, length = node.length }
  part.start = part.offset
  if not unpack_part(part, "payload") then fail(reader, "a bad " .. part.layout.kind .. " payload") end
  return part
end

-- Returns { layout, nodes, parts, hello }, or nil and what is wrong.
local function decode(bytes)
  if #bytes == 0 then return nil, "an empty datagram" end
  local reader = new_reader(bytes)
  local type = read_uint(reader, 8)
  local layout = by_type.message[type]
  if not layout then return nil, "unknown message type " .. decimal(type) end
  local nodes, parts = read_fields(reader, layout.fields), {}
  if layout.extensible then parts = read_extensions(reader)
  elseif remaining(reader) > 0 then fail(reader, "bytes after its end")
  elseif layout.kind == "DATA" then parts = { read_payload(reader, nodes) } end
  if reader.fault then return nil, layout.kind .. ": " .. reader.fault end
  local hello = layout.kind == "RREP" and nodes.destination.value == nodes.originator.value
  return { layout = layout, nodes = nodes, parts = parts, hello = hello }
end
