/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/security/resolve.h"

#include <grp.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>

#include "app/odmrpd/config/keys/key.h"
#include "app/odmrpd/config/security/secrets.h"

static const config_setting_t *
setting_of(const struct document *doc, const char *key)
{
	const config_setting_t *root = config_root_setting(&doc->tree);

	return config_setting_get_member(config_setting_get_member(root, security_section.name),
					 key);
}

static int
resolve_user(struct security_config *security, const struct document *doc)
{
	const struct passwd *user = getpwnam(security->user);

	if (user == NULL)
		return document_fail(doc, setting_of(doc, "user"),
				     "there is no user \"%s\"; create it with useradd --system",
				     security->user);
	if (user->pw_uid == 0)
		return document_fail(doc, setting_of(doc, "user"),
				     "user \"%s\" is root; name another, or remove the key",
				     security->user);
	security->uid = user->pw_uid;
	security->user_gid = user->pw_gid;
	return 0;
}

static int
resolve_group(struct security_config *security, const struct document *doc)
{
	const struct group *group = getgrnam(security->socket_group);

	if (group == NULL)
		return document_fail(doc, setting_of(doc, "socket_group"),
				     "there is no group \"%s\"; create it with groupadd --system",
				     security->socket_group);
	security->socket_gid = group->gr_gid;
	return 0;
}

/* As for @include, a relative path starts from the folder of the file that gives it. */
static int
read_keys(struct config *config, const struct document *doc)
{
	const config_setting_t *setting = setting_of(doc, "key_file");
	const char *name = config->security.key_file;
	const char *from = document_token(doc, setting)->file;
	const char *slash = name[0] == '/' ? NULL : strrchr(from, '/');
	char *path;

	if (asprintf(&path, "%.*s%s", slash != NULL ? (int)(slash + 1 - from) : 0, from, name) < 0)
		return document_fail(doc, setting, "out of memory");
	config->wire.auth.keys = secrets_load(path, &config->security, doc->error);
	free(path);
	return config->wire.auth.keys != NULL ? 0 : -1;
}

int
security_resolve(struct config *config, const struct document *doc)
{
	struct security_config *security = &config->security;

	if ((security->user != NULL && resolve_user(security, doc) < 0) ||
	    (security->socket_group != NULL && resolve_group(security, doc) < 0))
		return -1;
	return security->key_file != NULL ? read_keys(config, doc) : 0;
}
