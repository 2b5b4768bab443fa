/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/kernel/nl80211.h"

#include <errno.h>
#include <string.h>

#include <linux/genetlink.h>
#include <linux/nl80211.h>

#include "app/odmrpd/port/kernel/netlink_request.h"

/* Returns the attribute of this type among `len` bytes of attributes, or NULL. */
static const struct nlattr *
find_attribute(const void *start, size_t len, uint16_t type)
{
	const char *end = (const char *)start + len;

	for (const struct nlattr *each = start; mnl_attr_ok(each, (int)(end - (const char *)each));
	     each = mnl_attr_next(each)) {
		if (mnl_attr_get_type(each) == type)
			return each;
	}
	return NULL;
}

static const struct nlattr *
in_reply(const struct nlmsghdr *reply, uint16_t type)
{
	return find_attribute(mnl_nlmsg_get_payload_offset(reply, GENL_HDRLEN),
			      mnl_nlmsg_get_payload_len(reply) - GENL_HDRLEN, type);
}

static const struct nlattr *
in_nest(const struct nlattr *nest, uint16_t type)
{
	if (nest == NULL)
		return NULL;
	return find_attribute(mnl_attr_get_payload(nest), mnl_attr_get_payload_len(nest), type);
}

static int
on_family(const struct nlmsghdr *reply, void *context)
{
	const struct nlattr *name = in_reply(reply, CTRL_ATTR_FAMILY_NAME);
	const struct nlattr *id = in_reply(reply, CTRL_ATTR_FAMILY_ID);
	uint16_t *family = context;

	if (name != NULL && id != NULL && strcmp(mnl_attr_get_str(name), NL80211_GENL_NAME) == 0)
		*family = mnl_attr_get_u16(id);
	return MNL_CB_OK;
}

/*
 * Lists all families, because asking for nl80211 by name makes the kernel load its wireless
 * modules, even on a machine that has no radio.
 */
static int
find_family(uint16_t *family)
{
	struct genlmsghdr body = {.cmd = CTRL_CMD_GETFAMILY};
	struct netlink_request request;
	struct nlmsghdr *header =
		netlink_request_begin(&request, GENL_ID_CTRL, NLM_F_DUMP, &body, sizeof(body));
	int ret;

	*family = 0;
	ret = netlink_request_send_generic(header, on_family, family);
	return ret == 0 && *family == 0 ? -ENOENT : ret;
}

static int
ask(const struct nl80211_radio *radio, uint8_t command, mnl_cb_t on_reply, void *context)
{
	struct genlmsghdr body = {.cmd = command};
	struct netlink_request request;
	struct nlmsghdr *header =
		netlink_request_begin(&request, radio->family, 0, &body, sizeof(body));

	mnl_attr_put_u32(header, NL80211_ATTR_IFINDEX, (uint32_t)radio->interface);
	return netlink_request_send_generic(header, on_reply, context);
}

int
nl80211_find_radio(int interface, struct nl80211_radio *radio)
{
	int ret = find_family(&radio->family);

	radio->interface = interface;
	return ret < 0 ? ret : ask(radio, NL80211_CMD_GET_INTERFACE, NULL, NULL);
}

static enum radio_mode
mode_of(uint32_t type)
{
	switch (type) {
	case NL80211_IFTYPE_ADHOC:
	case NL80211_IFTYPE_OCB:
		return RADIO_AD_HOC;
	case NL80211_IFTYPE_MESH_POINT:
		return RADIO_MESH_POINT;
	case NL80211_IFTYPE_STATION:
	case NL80211_IFTYPE_P2P_CLIENT:
		return RADIO_MANAGED;
	case NL80211_IFTYPE_AP:
	case NL80211_IFTYPE_P2P_GO:
		return RADIO_ACCESS_POINT;
	default:
		return RADIO_OTHER;
	}
}

static int
on_interface(const struct nlmsghdr *reply, void *context)
{
	const struct nlattr *type = in_reply(reply, NL80211_ATTR_IFTYPE);
	struct radio_settings *settings = context;

	if (type != NULL)
		settings->mode = mode_of(mnl_attr_get_u32(type));
	settings->on_channel = in_reply(reply, NL80211_ATTR_WIPHY_FREQ) != NULL;
	return MNL_CB_OK;
}

static int
on_mesh_config(const struct nlmsghdr *reply, void *context)
{
	const struct nlattr *config = in_reply(reply, NL80211_ATTR_MESH_CONFIG);
	const struct nlattr *forwarding = in_nest(config, NL80211_MESHCONF_FORWARDING);
	const struct nlattr *power = in_nest(config, NL80211_MESHCONF_POWER_MODE);
	struct radio_settings *settings = context;

	settings->mesh_forwarding = forwarding != NULL && mnl_attr_get_u8(forwarding) != 0;
	settings->power_saving =
		power != NULL && mnl_attr_get_u32(power) > NL80211_MESH_POWER_ACTIVE;
	return MNL_CB_OK;
}

static int
on_power_save(const struct nlmsghdr *reply, void *context)
{
	const struct nlattr *state = in_reply(reply, NL80211_ATTR_PS_STATE);
	struct radio_settings *settings = context;

	settings->power_saving = state != NULL && mnl_attr_get_u32(state) == NL80211_PS_ENABLED;
	return MNL_CB_OK;
}

/*
 * Outside a mesh, the kernel answers with defaults, in which forwarding is on. So the answer counts
 * only if the radio is still in its mesh afterwards.
 */
static int
get_mesh_settings(const struct nl80211_radio *radio, struct radio_settings *settings)
{
	int ret = ask(radio, NL80211_CMD_GET_MESH_CONFIG, on_mesh_config, settings);

	if (ret == 0)
		ret = ask(radio, NL80211_CMD_GET_INTERFACE, on_interface, settings);
	return ret == 0 && !settings->on_channel ? -EAGAIN : ret;
}

int
nl80211_get_settings(const struct nl80211_radio *radio, struct radio_settings *settings)
{
	int ret;

	*settings = (struct radio_settings){0};
	ret = ask(radio, NL80211_CMD_GET_INTERFACE, on_interface, settings);
	if (settings->mode == RADIO_MESH_POINT && settings->on_channel)
		return get_mesh_settings(radio, settings);
	/* In other modes power_save often reads "on", but mac80211 neither obeys nor changes it. */
	if (settings->mode == RADIO_MANAGED)
		ret = ask(radio, NL80211_CMD_GET_POWER_SAVE, on_power_save, settings);
	return ret == -EOPNOTSUPP ? 0 : ret;
}
