// SPDX-License-Identifier: GPL-2.0
/* What people and programs call the parts of a route, in several languages. */

#include <ctype.h>
#include <strings.h>

#include "fields.h"

#define NAME_MAX_BYTES 48

/* Words that may stand before or after a name: "Gateway IP", "Outgoing port". */
#define AROUND_ADDRESS "ipv ip address addr adresse cidr"
#define AROUND_DEVICE "outgoing output out egress exit name"

/* Names are compared by their letters alone. A vague one yields to a clear one. */
static const struct {
	const char *clear, *vague;
} names[FIELDS] = {
	[FIELD_PREFIX] = {
		"prefix destination dest dst network subnet networkdestination "
		"destinationprefix destinationnetwork ziel zielnetz zielnetzwerk netz "
		"netzwerk präfix réseau préfixe destino prefijo prefixo destinazione "
		"bestemming adresát cel назначение Назначение сеть Сеть 目标 宛先 受信先サイト",
		"net cidr route address target ip ipv block netblock red rede rete",
	},
	[FIELD_NETMASK] = {
		"netmask mask genmask subnetmask networkmask length len prefixlen "
		"prefixlength masklen masklength plen bits maske netzmaske subnetzmaske "
		"masque masquederéseau masquedesousréseau máscara mascara máscaragen "
		"máscaradesubred maschera netmasker maska маска Маска 子网掩码 掩码 ネットマスク",
	},
	[FIELD_TYPE] = { "type routetype typ tipo", "action kind" },
	[FIELD_FLAGS] = { "flags flag indic indicateurs opções přízn флаги Флаги 标志 フラグ" },
	[FIELD_STATUS] = { "status state" },
	[FIELD_GATEWAY] = {
		"gateway gw via nexthop nh nächsterhop passerelle prochainhop prochainsaut "
		"sautsuivant pasarela puertadeenlace siguientesalto próximosalto brána "
		"brama шлюз Шлюз 网关 下一跳 ゲートウェイ ネクストホップ",
		"router roteador",
	},
	[FIELD_DEVICE] = {
		"dev interface iface if ifname oif netif intf interfacealias schnittstelle "
		"interfaz interfaccia interfejs rozhraní интерфейс Интерфейс 接口 "
		"インタフェース インターフェイス",
		"device port gerät périphérique dispositivo",
	},
	[FIELD_METRIC] = {
		"metric met priority prio cost distance routemetric metrik métrique métric "
		"métrica metrica metryka метрика Метрика 跃点",
	},
	[FIELD_MTU] = { "mtu" },
	[FIELD_TABLE] = { "table vrf" },
	[FIELD_TOS] = { "tos" },
	[FIELD_REMARK] = {
		"comment comments description descr desc note notes remark remarks name "
		"label reason owner customer site location contact ticket kommentar "
		"bemerkung beschreibung commentaire comentario descripción aspath asname "
		"org organization organisation country city",
	},
	[FIELD_FIGURE] = {
		"protocol proto origin as asn originas asnumber id no nr index ref refs use "
		"mss window irtt expire age date uptime weight scope",
	},
	[FIELD_SOURCE] = { "src prefsrc source sourceip sourceaddress localip "
			   "localaddress interfaceip interfaceaddress" },
	[FIELD_PEER] = { "peer peerip neighbor neighbour routerid learnedfrom hostname" },
	[FIELD_RANGE] = { "end endip endaddress ipend ipto lastip lastaddress rangeend "
			  "iprangeend" },
};

static enum field find(const char *name, bool *is_vague)
{
	enum field field;

	for (field = FIELD_PREFIX; field < FIELDS; field++) {
		*is_vague = word_is_among(name, names[field].vague ?: "");
		if (*is_vague || word_is_among(name, names[field].clear))
			return field;
	}
	return FIELD_UNKNOWN;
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
