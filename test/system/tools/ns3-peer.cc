// A chain of ns-3 AODV nodes that runs in real time on an interface. Run it as root, in a network namespace.
//
//   interface == bridge -- first -- first + 1 -- ...     Each node hears only those beside it, and all share a /24.
//
// It takes orders on standard input, one a line, ends each answer with the line "done", and exits when the input ends.
//
//   routes NODE             print its routing table
//   seek NODE DESTINATION   send one datagram, which starts a search
//   cut NODE, mend NODE     its link to the one before it
//
// test/support/ns3.js builds it.
#include "ns3/aodv-helper.h"
#include "ns3/boolean.h"
#include "ns3/bridge-helper.h"
#include "ns3/command-line.h"
#include "ns3/fd-net-device.h"
#include "ns3/global-value.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/simple-channel.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/simple-net-device.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include <arpa/inet.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <sys/socket.h>
#include <thread>
#include <unistd.h>
using namespace ns3;

constexpr uint16_t DISCARD_PORT = 9;

[[noreturn]] static void Fail(const std::string& why) {
  std::cerr << "ns3-peer: " << why << std::endl;
  _exit(2);
}

static uint32_t ParseAddress(const std::string& text) {
  in_addr address;
  if (inet_pton(AF_INET, text.c_str(), &address) != 1) Fail("'" + text + "' is not an IPv4 address");
  return ntohl(address.s_addr);
}

/** ns-3 counts its own from 1, so two peers on one bridge would have the same. */
static Mac48Address MacOf(uint32_t address) {
  uint8_t bytes[6] = {2, 0};
  Ipv4Address(address).Serialize(bytes + 2);
  Mac48Address mac;
  mac.CopyFrom(bytes);
  return mac;
}

static Ptr<FdNetDevice> OpenInterface(const std::string& name) {
  sockaddr_ll link = {};
  link.sll_family = AF_PACKET;
  link.sll_protocol = htons(ETH_P_ALL);
  link.sll_ifindex = if_nametoindex(name.c_str());
  if (!link.sll_ifindex) Fail("there is no interface '" + name + "'");
  int fd = socket(AF_PACKET, SOCK_RAW, 0);
  if (fd < 0 || bind(fd, reinterpret_cast<sockaddr*>(&link), sizeof link)) Fail("a packet socket needs root");
  Ptr<FdNetDevice> wire = CreateObject<FdNetDevice>();
  wire->SetAddress(Mac48Address::Allocate());
  wire->SetFileDescriptor(fd);
  return wire;
}

class Chain {
 public:
  Chain(Ptr<FdNetDevice> wire, uint32_t first, uint32_t length) : first(first), nodes(length) {
    Ptr<Node> bridge = CreateObject<Node>();
    air->SetAttribute("Delay", TimeValue(MilliSeconds(1)));
    radios = SimpleNetDeviceHelper().Install(NodeContainer(bridge, nodes), air);
    for (uint32_t i = 0; i <= length; i++) {
      radios.Get(i)->SetMtu(1500);
      for (uint32_t j = i + 2; j <= length; j++) SetLink(i, j, false);
    }
    bridge->AddDevice(wire);
    BridgeHelper().Install(bridge, NetDeviceContainer(NetDeviceContainer(wire), radios.Get(0)));

    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(AodvHelper());
    stack.Install(nodes);
    for (uint32_t i = 0; i < length; i++) {
      radios.Get(i + 1)->SetAddress(MacOf(first + i));
      Ptr<Ipv4> ip = nodes.Get(i)->GetObject<Ipv4>();
      uint32_t interface = ip->AddInterface(radios.Get(i + 1));
      ip->AddAddress(interface, Ipv4InterfaceAddress(Ipv4Address(first + i), Ipv4Mask("/24")));
      ip->SetUp(interface);
    }
  }

  void Obey(const std::string& order) {
    std::string verb, name, destination;
    std::istringstream(order) >> verb >> name >> destination;
    uint32_t i = ParseAddress(name) - first;
    if (i >= nodes.GetN()) Fail(name + " is not in the chain");
    Ptr<Node> node = nodes.Get(i);

    if (verb == "routes") {
      node->GetObject<Ipv4>()->GetRoutingProtocol()->PrintRoutingTable(Create<OutputStreamWrapper>(&std::cout));
    } else if (verb == "seek") {
      InetSocketAddress to(Ipv4Address(ParseAddress(destination)), DISCARD_PORT);
      Simulator::ScheduleWithContext(node->GetId(), Time(0), [node, to] {
        Socket::CreateSocket(node, UdpSocketFactory::GetTypeId())->SendTo(Create<Packet>(1), 0, to);
      });
    } else if (verb == "cut" || verb == "mend") {
      SetLink(i, i + 1, verb == "mend");
    } else {
      Fail("'" + verb + "' is none of routes, seek, cut and mend");
    }
    std::cout << "done" << std::endl;
  }

 private:
  void SetLink(uint32_t i, uint32_t j, bool works) {
    auto a = DynamicCast<SimpleNetDevice>(radios.Get(i)), b = DynamicCast<SimpleNetDevice>(radios.Get(j));
    for (auto [from, to] : {std::pair(a, b), std::pair(b, a)})
      works ? air->UnBlackList(from, to) : air->BlackList(from, to);
  }

  uint32_t first;
  NodeContainer nodes;
  Ptr<SimpleChannel> air = CreateObject<SimpleChannel>();
  /** The bridge's, then the nodes'. */
  NetDeviceContainer radios;
};

/** Runs in a thread of its own, which may touch the simulator only through ScheduleWithContext. */
static void TakeOrders(Chain* chain) {
  for (std::string order; std::getline(std::cin, order);)
    Simulator::ScheduleWithContext(Simulator::NO_CONTEXT, Time(0), [chain, order] { chain->Obey(order); });
  Simulator::ScheduleWithContext(Simulator::NO_CONTEXT, Time(0), [] { _exit(0); });
}

int main(int argc, char** argv) {
  std::string interface, first;
  uint32_t length = 1;
  CommandLine flags;
  flags.AddValue("interface", "the interface's name", interface);
  flags.AddValue("first", "the address of the node beside it", first);
  flags.AddValue("length", "the number of nodes", length);
  flags.Parse(argc, argv);
  GlobalValue::Bind("SimulatorImplementationType", StringValue("ns3::RealtimeSimulatorImpl"));
  GlobalValue::Bind("ChecksumEnabled", BooleanValue(true));

  Chain chain(OpenInterface(interface), ParseAddress(first), length);
  // Or the thread that reads would flush standard output.
  std::cin.tie(nullptr);
  Simulator::ScheduleNow([&chain] { std::thread(TakeOrders, &chain).detach(); });
  Simulator::Run();
}
