-- Just enough of Wireshark to run the dissector on a Lua that the installed tshark was not built with.
-- Usage: lua wireshark-stand-in.lua DISSECTOR DATAGRAMS, with a line of "SECONDS SENDER DATAGRAM_HEX" for each.
-- It prints each Info column. Like Wireshark, it refuses a range outside the packet and a number that is not whole.

local function from_hex(text) return (text:gsub("..", function(pair) return string.char(tonumber(pair, 16)) end)) end
local function names() return setmetatable({}, { __index = function(_, name) return name end }) end
local function itself(self) return self end

local function new_tvb(bytes)
  local function size() return #bytes end
  return setmetatable({ len = size, reported_len = size, raw = function() return bytes end, tvb = itself }, {
    __call = function(self, offset, length)
      assert(not offset or math.tointeger(offset) + math.tointeger(length) <= #bytes, "out of bounds")
      return self
    end,
  })
end

local tree = { append_text = itself, set_generated = itself, add_proto_expert_info = itself }
function tree:add(field, _, value)
  assert(field and (type(value) ~= "number" or math.tointeger(value)))
  return self
end

local protocol
ftypes, base, expert = names(), names(), { group = names(), severity = names() }
ProtoField, ProtoExpert, ByteArray = { new = itself }, { new = itself }, { new = new_tvb }
Dissector = { get = function() return { call = itself } end }
DissectorTable = { get = function() return { add = function(_, _, added) protocol = added end } end }
Address = { ip = itself }
Pref = { bool = function(_, default) return default end }
function Proto() return { prefs = {} } end

dofile(arg[1])
protocol.init()
local cols, number = { protocol = { set = itself }, info = { set = function(_, text) print(text) end } }, 0
for line in io.lines(arg[2]) do
  local time, from, datagram = line:match("(%S+) (%S+) (%x+)")
  number = number + 1
  local pinfo = { number = number, abs_ts = tonumber(time), net_src = from, cols = cols, private = {} }
  protocol.dissector(new_tvb(from_hex(datagram)), pinfo, tree)
end
