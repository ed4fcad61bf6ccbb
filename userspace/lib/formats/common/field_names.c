// SPDX-License-Identifier: GPL-2.0
/* What people and programs call the parts of a route, in several languages. */

#include <ctype.h>
#include <strings.h>

#include "fields.h"

#define NAME_MAX_BYTES 48

/* Words that may stand before or after a name: "Gateway IP", "Outgoing port". */
#define AROUND_ADDRESS \
	"ipv ip address addr adresse cidr bgp primary secondary backup"
#define AROUND_DEVICE "outgoing output out egress exit name"

/* They are compared by their letters alone. */
struct field_names {
	enum field field;
	const char *names;
};

static const struct field_names clear[] = {
	{ FIELD_PREFIX, "prefix destination dest dst network subnet" },
	{ FIELD_PREFIX, "networkdestination destinationprefix destinationnetwork" },
	{ FIELD_PREFIX, "ziel zielnetz zielnetzwerk netz netzwerk präfix réseau" },
	{ FIELD_PREFIX, "préfixe destino prefijo prefixo destinazione bestemming" },
	{ FIELD_PREFIX,
	  "adresát cel назначение Назначение сеть Сеть 目标 宛先 受信先サイト" },
	{ FIELD_NETMASK, "netmask mask genmask subnetmask networkmask length len" },
	{ FIELD_NETMASK, "prefixlen prefixlength masklen masklength plen bits" },
	{ FIELD_NETMASK, "maske netzmaske subnetzmaske masque masquederéseau" },
	{ FIELD_NETMASK, "masquedesousréseau máscara mascara máscaragen" },
	{ FIELD_NETMASK, "máscaradesubred maschera netmasker maska маска Маска" },
	{ FIELD_NETMASK, "子网掩码 掩码 ネットマスク" },
	{ FIELD_TYPE, "type routetype typ tipo" },
	{ FIELD_FLAGS,
	  "flags flag indic indicateurs opções přízn флаги Флаги 标志" },
	{ FIELD_FLAGS, "フラグ" },
	{ FIELD_STATUS, "status state enabled active aktiv actif" },
	{ FIELD_GATEWAY, "gateway gw via nexthop nh nächsterhop passerelle" },
	{ FIELD_GATEWAY, "prochainhop prochainsaut sautsuivant pasarela" },
	{ FIELD_GATEWAY, "puertadeenlace siguientesalto próximosalto brána brama" },
	{ FIELD_GATEWAY, "шлюз Шлюз 网关 下一跳 ゲートウェイ ネクストホップ" },
	{ FIELD_DEVICE, "dev interface iface if ifname oif netif intf" },
	{ FIELD_DEVICE,
	  "egress interfacealias schnittstelle interfaz interfaccia" },
	{ FIELD_DEVICE,
	  "interfejs rozhraní интерфейс Интерфейс 接口 インタフェース" },
	{ FIELD_DEVICE, "インターフェイス" },
	{ FIELD_METRIC, "metric met priority prio cost distance routemetric" },
	{ FIELD_METRIC, "metrik métrique métric métrica metrica metryka метрика" },
	{ FIELD_METRIC, "Метрика 跃点" },
	{ FIELD_MTU, "mtu" },
	{ FIELD_TABLE, "table vrf routinginstance routingtable" },
	{ FIELD_TOS, "tos" },
	{ FIELD_REMARK, "comment comments description descr desc note notes" },
	{ FIELD_REMARK, "remark remarks name label reason owner customer site" },
	{ FIELD_REMARK,
	  "location contact ticket kommentar bemerkung beschreibung" },
	{ FIELD_REMARK, "commentaire comentario descripción aspath asname org" },
	{ FIELD_REMARK, "organization organisation country city" },
	{ FIELD_ORIGIN, "origin as asn originas originasn asnumber" },
	{ FIELD_ORIGIN, "autonomoussystemnumber" },
	{ FIELD_FIGURE, "protocol proto id no nr" },
	{ FIELD_FIGURE, "index ref refs use mss window irtt expire age date" },
	{ FIELD_FIGURE, "uptime weight scope count hits score" },
	{ FIELD_SOURCE, "src prefsrc source sourceip sourceaddress localip" },
	{ FIELD_SOURCE, "localaddress interfaceip interfaceaddress" },
	{ FIELD_PEER, "peer peerip neighbor neighbour routerid learnedfrom" },
	{ FIELD_PEER, "hostname" },
	{ FIELD_FIRST, "start first startip startaddress ipstart ipfrom firstip" },
	{ FIELD_FIRST, "firstaddress rangestart iprangestart" },
	{ FIELD_LAST, "end last endip endaddress ipend ipto lastip lastaddress" },
	{ FIELD_LAST, "rangeend iprangeend" },
};

/* These yield to a clear name for the same field. */
static const struct field_names vague[] = {
	{ FIELD_PREFIX, "net cidr route address target ip ipv block netblock red" },
	{ FIELD_PREFIX, "rede rete" },
	{ FIELD_TYPE, "action kind" },
	{ FIELD_GATEWAY, "router roteador" },
	{ FIELD_DEVICE, "device port gerät périphérique dispositivo" },
};

static enum field find_in(const struct field_names *list, size_t count,
			  const char *name)
{
	for (; count--; list++)
		if (word_is_among(name, list->names))
			return list->field;
	return FIELD_UNKNOWN;
}

static enum field find(const char *name, bool *is_vague)
{
	enum field field = find_in(vague, ARRAY_SIZE(vague), name);

	*is_vague = field;
	return field ?: find_in(clear, ARRAY_SIZE(clear), name);
}

/* Takes words of @list off either end of @name, until what is left is known. */
static enum field find_within(const char *name, const char *list, bool *is_vague)
{
	size_t length = strlen(name), size;
	enum field field = find(name, is_vague);
	const char *word;

	for (word = list; !field && *word; word += size + !!word[size]) {
		size = strcspn(word, " ");
		if (size >= length)
			continue;
		if (!strncasecmp(name, word, size))
			return find_within(name + size, list, is_vague);
		if (!strncasecmp(name + length - size, word, size))
			return find_within(strndupa(name, length - size), list,
					   is_vague);
	}
	return field;
}

/* The name is @first and @second together. */
enum field field_named(const char *first, const char *second, bool *is_vague)
{
	char letters[NAME_MAX_BYTES], *to = letters;
	enum field field;

	*is_vague = false;
	for (; *first || *second; *first ? first++ : second++) {
		u8 c = *first ?: *second;

		if (isdigit(c) && to == letters)
			return FIELD_UNKNOWN;
		if ((isalpha(c) || c >= 0x80) &&
		    to < letters + sizeof(letters) - 1)
			*to++ = c;
	}
	*to = '\0';
	field = find(letters, is_vague);
	if (field)
		return field;
	field = find_within(letters, AROUND_ADDRESS, is_vague);
	if (field == FIELD_PREFIX || field == FIELD_NETMASK ||
	    field == FIELD_GATEWAY)
		return field;
	field = find_within(letters, AROUND_DEVICE, is_vague);
	return field == FIELD_DEVICE || field == FIELD_TABLE ? field :
							       FIELD_UNKNOWN;
}
