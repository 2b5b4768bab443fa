-- SPDX-License-Identifier: BSD-3-Clause

-- Names ODMRP's messages, TLVs and addresses (docs/internals/wire-format.md).
-- Wireshark's own packetbb dissector still shows the RFC 5444 structure, above this one.
--   tshark -X lua_script:odmrp.lua -r FILE -Y 'odmrp.group == 239.1.2.3'
-- To install it, copy it to ~/.local/lib/wireshark/plugins/.

local UDP_PORT = 269
local ADDR_TYPE = 128

local odmrp = Proto("odmrp", "On-Demand Multicast Routing Protocol")
local malformed = ProtoExpert.new("odmrp.malformed", "Malformed ODMRP message",
	expert.group.MALFORMED, expert.severity.ERROR)
odmrp.experts = { malformed }

local fields = {}

local function field(make, name, label)
	fields[#fields + 1] = make("odmrp." .. name, label)
	return fields[#fields]
end

-- A field has one type, so each address has two: odmrp.group and odmrp.group6, by length.
local function address_field(name, label)
	return {
		[4] = field(ProtoField.ipv4, name, label),
		[16] = field(ProtoField.ipv6, name .. "6", label),
	}
end

local message_field = field(ProtoField.string, "message", "Message")
local hop_limit = field(ProtoField.uint8, "hop_limit", "Hop limit")
local hop_count = field(ProtoField.uint8, "hop_count", "Hop count")
local round = field(ProtoField.uint16, "round", "Round")
local number = field(ProtoField.uint16, "number", "Discovery number")
local validity = field(ProtoField.double, "validity", "Validity (s)")
local ack_required = field(ProtoField.bool, "ack_required", "Acknowledgement required")
local leaf = field(ProtoField.bool, "leaf", "Leaf")
local repair_hop_limit = field(ProtoField.uint8, "repair.hop_limit", "Repair hop limit")
local repair_distance = field(ProtoField.uint8, "repair.distance", "Repair distance")
local summit = field(ProtoField.uint8, "summit", "Loop summit")
local min_hops = field(ProtoField.uint8, "min_hops", "Least distance from the source")
local latitude = field(ProtoField.double, "latitude", "Latitude")
local longitude = field(ProtoField.double, "longitude", "Longitude")
local speed = field(ProtoField.double, "speed", "Speed (m/s)")
local course = field(ProtoField.double, "course", "Course")
local radio_range = field(ProtoField.uint32, "range", "Range (m)")
local lifetime = field(ProtoField.uint32, "lifetime", "Lifetime (ms)")
local cluster_role = field(ProtoField.string, "cluster.role", "Cluster role")
local unknown_tlv = field(ProtoField.uint8, "unknown_tlv", "Unknown TLV")
local source = address_field("source", "Source")
local group = address_field("group", "Group")
local next_hop = address_field("next_hop", "Next hop")
local originator = address_field("originator", "Originator")
local loop = address_field("loop", "Loop")
local sender = address_field("sender", "Sender")
local cluster_head = address_field("cluster.head", "Cluster head")

-- Each of the following makes or is a function that shows one message TLV.

local function flag(name)
	return function(message, tlv)
		message.tree:add(name, tlv.range, true)
	end
end

-- Fields of `size` bytes each. Bytes that the value lacks are zeros.
local function integers(size, ...)
	local names = { ... }
	return function(message, tlv)
		for i, name in ipairs(names) do
			local value = 0
			for at = (i - 1) * size + 1, i * size do
				value = value * 256 + (tlv.value:byte(at) or 0)
			end
			message.tree:add(name, tlv.range, value)
			message.shown[name] = value
		end
	end
end

-- RFC 5497: pairs of a time and the distance up to which it holds, and then the default.
local function show_validity(message, tlv)
	local hops = (message.shown[hop_count] or 255) + 1
	local at = 1
	assert(#tlv.value % 2 == 1)
	while at < #tlv.value and hops > tlv.value:byte(at + 1) do
		at = at + 2
	end
	local code = tlv.value:byte(at)
	message.tree:add(validity, tlv.range, (1 + code % 8 / 8) * 2 ^ math.floor(code / 8) / 1024)
end

-- Part of a TLV's value, counted from its end. The following show only values of the usual length.
local function tail(tlv, from_end, len)
	return tlv.range:range(tlv.range:len() - from_end, len)
end

local function show_sender(message, tlv)
	local len = #tlv.value
	if sender[len] then
		message.tree:add(sender[len], tail(tlv, len, len))
	end
end

local function show_motion(message, tlv)
	if #tlv.value == 16 then
		message.tree:add(latitude, tlv.range, tail(tlv, 16, 4):int() / 1e7)
		message.tree:add(longitude, tlv.range, tail(tlv, 12, 4):int() / 1e7)
		message.tree:add(speed, tlv.range, tail(tlv, 8, 2):uint() / 100)
		message.tree:add(course, tlv.range, tail(tlv, 6, 2):uint() / 100)
		message.tree:add(radio_range, tail(tlv, 4, 4))
	end
end

local function show_cluster(message, tlv)
	local roles = { "ordinary", "head", "full gateway", "distributed gateway" }
	local len = (#tlv.value - 1) / 2
	message.tree:add(cluster_role, tlv.range, roles[tlv.value:byte(1) or 0] or "unknown")
	if cluster_head[len] then
		message.tree:add(cluster_head[len], tail(tlv, 2 * len, len))
		message.tree:add(cluster_head[len], tail(tlv, len, len))
	end
end

local layouts = {
	{
		name = "Join Query", preference = "join_query_type", type = 224,
		originator = source, seq = round,
		tlvs = {
			[1] = show_validity,
			[128] = show_sender,
			[129] = show_motion,
			[130] = integers(4, lifetime),
			[131] = show_cluster,
		},
		roles = { [0] = group },
	},
	{
		name = "Join Reply", preference = "join_reply_type", type = 225,
		originator = source, seq = round,
		tlvs = {
			[128] = flag(ack_required),
			[129] = flag(leaf),
			[130] = integers(1, repair_hop_limit, repair_distance),
			[131] = integers(4, lifetime),
		},
		roles = { [0] = group, next_hop },
	},
	{
		name = "Loop Discovery", preference = "loop_discovery_type", type = 226,
		originator = originator, seq = number,
		tlvs = {
			[128] = integers(1, summit),
			[129] = integers(1, min_hops),
			[130] = integers(2, round),
		},
		roles = { [0] = group, source, loop },
	},
	{
		name = "Loop Marking", preference = "loop_marking_type", type = 227,
		originator = originator, seq = round,
		tlvs = { [128] = integers(1, summit), [129] = integers(1, min_hops) },
		roles = { [0] = group, source, loop },
	},
}

for _, layout in ipairs(layouts) do
	odmrp.prefs[layout.preference] = Pref.uint(layout.name .. " type", layout.type,
		"The RFC 5444 message type that the routers are configured with")
end

local function layout_of(type)
	for _, layout in ipairs(layouts) do
		if odmrp.prefs[layout.preference] == type then
			return layout
		end
	end
end

-- A cursor over part of a packet. Reading past its end raises an error.
local Span = {}
Span.__index = Span

function Span.new(tvb, at, stop)
	return setmetatable({ tvb = tvb, at = at, stop = stop }, Span)
end

function Span:more()
	return self.at < self.stop
end

function Span:take(len)
	assert(len >= 0 and self.at + len <= self.stop)
	self.at = self.at + len
	return Span.new(self.tvb, self.at - len, self.at)
end

function Span:range()
	return self.tvb(self.at, self.stop - self.at)
end

function Span:uint(len)
	return self:take(len):range():uint()
end

function Span:bytes(len)
	return len > 0 and self:take(len):range():raw() or ""
end

local function has(flags, mask)
	return bit.band(flags, mask) ~= 0
end

local function read_tlvs(span)
	local block, tlvs = span:take(span:uint(2)), {}
	while block:more() do
		local start = block.at
		local type, flags = block:uint(1), block:uint(1)
		local tlv = { type = type, first = 0, last = 255 }
		tlv.extension = has(flags, 0x80) and block:uint(1) or 0
		if has(flags, 0x60) then
			tlv.first = block:uint(1)
			tlv.last = has(flags, 0x20) and block:uint(1) or tlv.first
		end
		tlv.value = block:bytes(has(flags, 0x10) and block:uint(has(flags, 0x08) and 2 or 1) or 0)
		tlv.range = block.tvb(start, block.at - start)
		tlvs[#tlvs + 1] = tlv
	end
	return tlvs
end

local function read_addresses(span, len)
	local count, flags = span:uint(1), span:uint(1)
	local head = span:bytes(has(flags, 0x80) and span:uint(1) or 0)
	local tail_len = has(flags, 0x60) and span:uint(1) or 0
	local tail = has(flags, 0x40) and span:bytes(tail_len) or ("\0"):rep(tail_len)
	local addresses = {}
	assert(count > 0 and #head + #tail <= len)
	for i = 1, count do
		addresses[i] = head .. span:bytes(len - #head - #tail) .. tail
	end
	span:take(has(flags, 0x08) and count or has(flags, 0x10) and 1 or 0)
	return addresses
end

local function show_address(message, names, range, bytes)
	local address
	if #bytes == 4 then
		address = Address.ip(("%d.%d.%d.%d"):format(bytes:byte(1, 4)))
	else
		address = Address.ipv6(("%02x%02x"):rep(8, ":"):format(bytes:byte(1, 16)))
	end
	message.tree:add(names[#bytes], range, address)
	message.shown[names] = address
end

local function show_header(message, span, flags)
	local function show_integer(name, len)
		local range = span:take(len):range()
		message.tree:add(name, range)
		message.shown[name] = range:uint()
	end

	if has(flags, 0x80) then
		local range = span:take(message.addr_len):range()
		show_address(message, message.layout.originator, range, range:raw())
	end
	if has(flags, 0x40) then show_integer(hop_limit, 1) end
	if has(flags, 0x20) then show_integer(hop_count, 1) end
	if has(flags, 0x10) then show_integer(message.layout.seq, 2) end
end

local function show_unknown(message, tlv)
	message.tree:add(unknown_tlv, tlv.range, tlv.type)
end

local function show_block(message, span)
	local start = span.at
	local addresses = read_addresses(span, message.addr_len)
	local range = span.tvb(start, span.at - start)
	local known = {}
	for _, tlv in ipairs(read_tlvs(span)) do
		tlv.role = tlv.type == ADDR_TYPE and message.layout.roles[tlv.extension]
		if tlv.role then
			known[#known + 1] = tlv
		else
			show_unknown(message, tlv)
		end
	end
	for i, bytes in ipairs(addresses) do
		for _, tlv in ipairs(known) do
			if tlv.first < i and i <= tlv.last + 1 then
				show_address(message, tlv.role, range, bytes)
			end
		end
	end
end

local function show_message(message, span)
	local flags = span:take(4):range()(1, 1):uint()
	message.addr_len = flags % 16 + 1
	assert(source[message.addr_len])
	show_header(message, span, flags)
	for _, tlv in ipairs(read_tlvs(span)) do
		local show = tlv.extension == 0 and message.layout.tlvs[tlv.type] or show_unknown
		show(message, tlv)
	end
	while span:more() do
		show_block(message, span)
	end
end

-- Returns a line for the packet list.
local function dissect_message(tree, layout, span)
	local item = tree:add(message_field, span:range(), layout.name)
	local shown = {}
	if not pcall(show_message, { tree = item, layout = layout, shown = shown }, span) or
		not shown[source] or not shown[group] then
		item:add_proto_expert_info(malformed)
		return layout.name .. " [malformed]"
	end
	local summary = ("%s (%s, %s)%s"):format(layout.name, tostring(shown[source]),
		tostring(shown[group]), shown[round] and " round " .. shown[round] or "")
	item:set_text(summary)
	return summary
end

-- Collects our messages. It stops at broken framing, which packetbb reports.
local function find_messages(tvb, found)
	local packet = Span.new(tvb, 0, tvb:len())
	local flags = packet:uint(1)
	assert(flags < 0x10)
	packet:take(has(flags, 0x08) and 2 or 0)
	packet:take(has(flags, 0x04) and packet:uint(2) or 0)
	while packet:more() do
		local type, size = tvb(packet.at, 1):uint(), tvb(packet.at + 2, 2):uint()
		assert(size >= 4)
		local layout, span = layout_of(type), packet:take(size)
		found[#found + 1] = layout and { layout = layout, span = span }
	end
end

-- The classic format (docs/internals/wire-format.md).

local classic_round = field(ProtoField.uint32, "classic.round", "Round")
local classic_number = field(ProtoField.uint32, "classic.number", "Reply number")
local forwarder = field(ProtoField.bool, "classic.forwarder", "Forwarding group")
local previous_hop = field(ProtoField.ipv4, "classic.previous_hop", "Previous hop")
local longitude = field(ProtoField.double, "classic.longitude", "X, as longitude")
local latitude = field(ProtoField.double, "classic.latitude", "Y, as latitude")
local speed = field(ProtoField.double, "classic.speed", "Speed (m/s)")
local direction = field(ProtoField.double, "classic.direction", "Direction (degrees)")
local expiration = field(ProtoField.uint32, "classic.expiration", "Expiration time (ms)")

local function show_expiration(item, range)
	if range:uint() ~= 0 then
		item:add(expiration, range)
	end
end

local function has_datagram_at(tvb, at)
	return tvb:len() >= at + 20 and tvb(at, 1):bitfield(0, 4) == 4 and
		tvb(at + 16, 4):uint() == tvb(4, 4):uint()
end

local function show_gps(item, tvb)
	if tvb(20, 4):uint() ~= 0 or tvb(24, 4):uint() ~= 0 then
		item:add(longitude, tvb(20, 4), tvb(20, 4):uint() / 1e7 - 180)
		item:add(latitude, tvb(24, 4), tvb(24, 4):uint() / 1e7 - 90)
		item:add(speed, tvb(28, 2), tvb(28, 2):uint() / 100)
		item:add(direction, tvb(30, 2), tvb(30, 2):uint() / 100)
	end
	show_expiration(item, tvb(32, 4))
end

-- Each returns a summary. A query also returns its datagram, if it has one.
local function show_classic_query(item, tvb)
	local len = (tvb:len() == 20 or has_datagram_at(tvb, 20)) and 20 or 36
	item:add(hop_limit, tvb(2, 1))
	item:add(hop_count, tvb(3, 1))
	item:add(group[4], tvb(4, 4))
	item:add(classic_round, tvb(8, 4))
	item:add(source[4], tvb(12, 4))
	item:add(previous_hop, tvb(16, 4))
	if len > 20 then
		show_gps(item, tvb)
	end
	return ("(%s, %s) round %.0f"):format(tostring(tvb(12, 4):ipv4()), tostring(tvb(4, 4):ipv4()),
		tvb(8, 4):uint()), has_datagram_at(tvb, len) and tvb(len):tvb()
end

local function show_classic_reply(item, tvb)
	local count = tvb(1, 1):uint()
	local step = tvb:len() == 16 + 12 * count and 12 or 8
	assert(tvb:len() == 16 + step * count)
	item:add(ack_required, tvb(2, 1), has(tvb(2, 1):uint(), 0x80))
	item:add(forwarder, tvb(2, 1), has(tvb(2, 1):uint(), 0x40))
	item:add(group[4], tvb(4, 4))
	item:add(previous_hop, tvb(8, 4))
	item:add(classic_number, tvb(12, 4))
	for at = 16, tvb:len() - step, step do
		local entry = item:add(source[4], tvb(at, 4))
		entry:add(next_hop[4], tvb(at + 4, 4))
		if step == 12 then
			show_expiration(entry, tvb(at + 8, 4))
		end
	end
	return ("(%s) with %d of its sources"):format(tostring(tvb(4, 4):ipv4()), count)
end

local classic_layouts = {
	{ name = "Join Query", previous_hop = 16, show = show_classic_query },
	{ name = "Join Reply", previous_hop = 8, show = show_classic_reply },
}

-- As the router tells them from RFC 5444: by the type, and the sender's address in its place.
local function classic_layout_of(tvb, pinfo)
	local layout = tvb:len() > 0 and classic_layouts[tvb(0, 1):uint()]
	return layout and tvb:len() >= layout.previous_hop + 4 and
		tvb(layout.previous_hop, 4):ipv4() == pinfo.src and layout
end

local function dissect_classic(layout, tvb, pinfo, root)
	local item = root:add(odmrp, tvb()):add(message_field, tvb(), layout.name)
	local ok, details, datagram = pcall(layout.show, item, tvb)
	local summary = ("Classic %s %s"):format(layout.name, ok and details or "[malformed]")
	item:set_text(summary)
	if not ok then
		item:add_proto_expert_info(malformed)
	elseif datagram then
		pcall(Dissector.call, Dissector.get("ip"), datagram, pinfo, root)
	end
	pinfo.cols.protocol = "ODMRP"
	pinfo.cols.info = summary
	return tvb:len()
end

odmrp.fields = fields

local packetbb = DissectorTable.get("udp.port"):get_dissector(UDP_PORT)

function odmrp.dissector(tvb, pinfo, root)
	local classic = classic_layout_of(tvb, pinfo)
	if classic then
		return dissect_classic(classic, tvb, pinfo, root)
	end
	local found, summaries = {}, {}
	pcall(packetbb.call, packetbb, tvb, pinfo, root)
	pcall(find_messages, tvb, found)
	if #found > 0 then
		local tree = root:add(odmrp, tvb())
		for i, message in ipairs(found) do
			summaries[i] = dissect_message(tree, message.layout, message.span)
		end
		pinfo.cols.protocol = "ODMRP"
		pinfo.cols.info = summaries[1] .. (#found > 1 and (" and %d more"):format(#found - 1) or "")
	end
	return tvb:len()
end

DissectorTable.get("udp.port"):add(UDP_PORT, odmrp)
