/* SPDX-License-Identifier: BSD-3-Clause */

#include "tests/ns3/world.h"

#include <ns3/boolean.h>
#include <ns3/double.h>
#include <ns3/mobility-helper.h>
#include <ns3/mobility-model.h>
#include <ns3/ns2-mobility-helper.h>
#include <ns3/propagation-delay-model.h>
#include <ns3/propagation-loss-model.h>
#include <ns3/rng-seed-manager.h>
#include <ns3/simulator.h>
#include <ns3/string.h>
#include <ns3/wifi-net-device.h>
#include <ns3/yans-wifi-channel.h>
#include <ns3/yans-wifi-helper.h>
#include <ns3/yans-wifi-phy.h>

using namespace ns3;

namespace
{

/* ns-3's own threshold for a preamble and for carrier sense. The range ends there. */
constexpr double EDGE_DBM = -82;
constexpr double LOSS_EXPONENT = 4;
/* In ranges. From further off, no one sender can spoil even a frame from the edge. */
constexpr double INTERFERENCE_REACH = 1.4;
constexpr int SURVEY_MS = 100;
/* ns-3 wants a speed. With this one, still nodes are spread as moving ones are. */
constexpr double STILL_MPS = 1e-4;

constexpr uint16_t ETHERTYPE_IPV4 = 0x0800;
constexpr size_t FRAME_HEADERS = 24 + 8; /* MAC and LLC */
constexpr size_t FRAME_CHECKSUM = 4;
constexpr size_t LONGEST_FRAME = 2400;

struct Radio {
	Ptr<MobilityModel> mobility;
	Ptr<WifiNetDevice> device;
	Ptr<YansWifiPhy> phy;
	std::vector<bool> unheard_by;
	std::vector<unsigned int> audience;
};

world_config config;
std::vector<Radio> radios;
Ptr<PropagationLossModel> loss;
Ptr<PropagationDelayModel> delay;

Ptr<YansWifiChannel>
make_channel()
{
	auto channel = CreateObject<YansWifiChannel>();

	channel->SetPropagationLossModel(loss);
	channel->SetPropagationDelayModel(delay);
	return channel;
}

void
set_audience(Radio &radio, const std::vector<unsigned int> &audience)
{
	auto channel = make_channel();

	radio.phy->SetChannel(channel);
	for (unsigned int hearer : audience)
		channel->Add(radios[hearer].phy);
	radio.audience = audience;
}

/*
 * A channel gives each frame to every radio on it, however far. So that large networks stay
 * affordable, each radio sends on a channel of its own, with just those that it can disturb.
 */
void
survey()
{
	double reach = INTERFERENCE_REACH * config.range_m;
	std::vector<unsigned int> audience;
	std::vector<Vector> places;

	places.reserve(radios.size());
	for (const Radio &radio : radios)
		places.push_back(radio.mobility->GetPosition());
	for (unsigned int from = 0; from < config.nodes; from++) {
		audience.clear();
		for (unsigned int to = 0; to < config.nodes; to++) {
			if (to != from && CalculateDistance(places[from], places[to]) <= reach &&
			    !radios[from].unheard_by[to])
				audience.push_back(to);
		}
		if (audience != radios[from].audience || Simulator::Now().IsZero())
			set_audience(radios[from], audience);
	}
	Simulator::Schedule(MilliSeconds(SURVEY_MS), survey);
}

void
choose_one_way_links()
{
	auto random = CreateObject<UniformRandomVariable>();

	for (Radio &radio : radios)
		radio.unheard_by.resize(config.nodes);
	for (unsigned int a = 0; a < config.nodes; a++) {
		for (unsigned int b = 0; b < a; b++) {
			double draw = random->GetValue();

			radios[a].unheard_by[b] = draw < config.one_way / 2;
			radios[b].unheard_by[a] = 1 - draw <= config.one_way / 2;
		}
	}
}

void
install_movement(const NodeContainer &nodes)
{
	DoubleValue speed(std::max(config.speed_mps, STILL_MPS));
	MobilityHelper helper;

	if (config.trace != nullptr) {
		Ns2MobilityHelper(config.trace).Install();
		return;
	}
	helper.SetMobilityModel("ns3::SteadyStateRandomWaypointMobilityModel", "MinSpeed", speed,
				"MaxSpeed", speed, "MaxX", DoubleValue(config.width_m), "MaxY",
				DoubleValue(config.height_m));
	helper.Install(nodes);
}

NetDeviceContainer
install_radios(const NodeContainer &nodes)
{
	StringValue rate("DsssRate2Mbps");
	/* The loss is 0 dB at one metre. */
	DoubleValue power(EDGE_DBM + 10 * LOSS_EXPONENT * std::log10(config.range_m));
	YansWifiPhyHelper phy;
	WifiMacHelper mac;
	WifiHelper wifi;

	loss = CreateObjectWithAttributes<LogDistancePropagationLossModel>(
		"Exponent", DoubleValue(LOSS_EXPONENT), "ReferenceLoss", DoubleValue(0));
	delay = CreateObject<ConstantSpeedPropagationDelayModel>();
	phy.SetChannel(make_channel());
	phy.Set("TxPowerStart", power);
	phy.Set("TxPowerEnd", power);
	phy.Set("CcaEdThreshold", DoubleValue(EDGE_DBM));
	mac.SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(false));
	wifi.SetStandard(WIFI_STANDARD_80211b);
	wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", rate,
				     "ControlMode", rate, "NonUnicastMode", rate);
	return wifi.Install(phy, mac, nodes);
}

bool
on_receive(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t, const Address &from)
{
	uint8_t src_mac[Address::MAX_SIZE];
	uint8_t ip[LONGEST_FRAME];

	from.CopyTo(src_mac);
	config.received(device->GetNode()->GetId(), src_mac, ip, packet->CopyData(ip, sizeof(ip)));
	return true;
}

void
on_transmit(Ptr<const Packet> packet, double)
{
	constexpr size_t overhead = FRAME_HEADERS + FRAME_CHECKSUM;
	uint8_t frame[LONGEST_FRAME];
	size_t len = packet->CopyData(frame, sizeof(frame));

	config.on_air(len, frame + FRAME_HEADERS, len > overhead ? len - overhead : 0);
}

Radio
attach(const Ptr<NetDevice> &device)
{
	Radio radio;

	radio.mobility = device->GetNode()->GetObject<MobilityModel>();
	NS_ABORT_MSG_IF(!radio.mobility,
			"the trace leaves out node " << device->GetNode()->GetId());
	radio.device = DynamicCast<WifiNetDevice>(device);
	radio.device->SetReceiveCallback(MakeCallback(on_receive));
	radio.phy = DynamicCast<YansWifiPhy>(radio.device->GetPhy());
	radio.phy->TraceConnectWithoutContext("PhyTxBegin", MakeCallback(on_transmit));
	return radio;
}

} // namespace

void
world_create(const world_config *settings)
{
	NetDeviceContainer devices;
	NodeContainer nodes;

	config = *settings;
	RngSeedManager::SetRun(config.seed);
	nodes.Create(config.nodes);
	install_movement(nodes);
	devices = install_radios(nodes);
	for (unsigned int node = 0; node < config.nodes; node++)
		radios.push_back(attach(devices.Get(node)));
	choose_one_way_links();
	Simulator::ScheduleNow(survey);
}

void
world_run(uint64_t until)
{
	Simulator::Stop(MicroSeconds(until));
	Simulator::Run();
	radios.clear();
	Simulator::Destroy();
}

uint64_t
world_now(void)
{
	return Simulator::Now().GetMicroSeconds();
}

void
world_call_at(uint64_t time, void (*call)(void *), void *context)
{
	Simulator::Schedule(Max(MicroSeconds(time) - Simulator::Now(), Time(0)), call, context);
}

void
world_transmit(unsigned int node, const uint8_t *dst_mac, const uint8_t *ip, size_t len)
{
	Mac48Address to = Mac48Address::GetBroadcast();

	if (dst_mac != nullptr)
		to.CopyFrom(dst_mac);
	radios[node].device->Send(Create<Packet>(ip, len), to, ETHERTYPE_IPV4);
}

world_place
world_locate(unsigned int node)
{
	Vector place = radios[node].mobility->GetPosition();
	Vector velocity = radios[node].mobility->GetVelocity();

	return {place.x, place.y, velocity.x, velocity.y};
}
