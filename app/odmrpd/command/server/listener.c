/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/server/listener.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#define SOCKET_TYPE (SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC)
#define OWNER_ONLY 0600
#define OWNER_AND_GROUP 0660
#define FOLDER_MODE 0755
#define SHARED_FOLDER_MODE 0775

/* Creates the folders above `path`. `made` is set to whether the innermost one is new. */
static int
make_folders(char *path, bool *made)
{
	for (char *slash = strchr(path + 1, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
		int ret = 0;

		*slash = '\0';
		*made = access(path, F_OK) < 0;
		if (*made && mkdir(path, FOLDER_MODE) < 0 && errno != EEXIST)
			ret = -errno;
		*slash = '/';
		if (ret < 0)
			return ret;
	}
	return 0;
}

/* Without the lock, two daemons that start together could each take the other's socket as stale. */
static int
take_lock(const char *path)
{
	int fd = open(path, O_RDONLY | O_CREAT | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, OWNER_ONLY);
	struct stat status;

	if (fd < 0)
		return -errno;
	/* A lock file that is already unlinked belongs to a daemon that is just exiting. */
	if (flock(fd, LOCK_EX | LOCK_NB) < 0 || fstat(fd, &status) < 0 || status.st_nlink == 0) {
		close(fd);
		return -EADDRINUSE;
	}
	return fd;
}

static int
remove_stale(const struct sockaddr_un *address)
{
	struct stat status;
	bool stale;
	int fd;

	if (lstat(address->sun_path, &status) < 0)
		return 0;
	if (!S_ISSOCK(status.st_mode))
		return -ENOTSOCK;
	fd = socket(AF_UNIX, SOCKET_TYPE, 0);
	if (fd < 0)
		return -errno;
	stale = connect(fd, (const struct sockaddr *)address, sizeof(*address)) < 0 &&
		errno == ECONNREFUSED;
	close(fd);
	if (!stale)
		return -EADDRINUSE;
	return unlink(address->sun_path) < 0 ? -errno : 0;
}

static int
listen_at(const struct sockaddr_un *address)
{
	int ret = remove_stale(address);
	int fd;

	if (ret < 0)
		return ret;
	fd = socket(AF_UNIX, SOCKET_TYPE, 0);
	if (fd < 0)
		return -errno;
	/* bind() gives the file the socket's mode, so others can never open it, even briefly. */
	if (fchmod(fd, OWNER_ONLY) == 0 &&
	    bind(fd, (const struct sockaddr *)address, sizeof(*address)) == 0 &&
	    listen(fd, SOMAXCONN) == 0)
		return fd;
	ret = -errno;
	close(fd);
	return ret;
}

static void
drop_lock(const struct listener *listener)
{
	unlink(listener->lock_path);
	close(listener->lock_fd);
}

static int
claim(struct listener *listener, const char *path)
{
	int ret;

	*listener = (struct listener){.address.sun_family = AF_UNIX};
	if (strlen(path) >= sizeof(listener->address.sun_path))
		return -ENAMETOOLONG;
	memcpy(listener->address.sun_path, path, strlen(path));
	snprintf(listener->lock_path, sizeof(listener->lock_path), "%s.lock", path);
	ret = make_folders(listener->lock_path, &listener->made_folder);
	if (ret < 0)
		return ret;
	listener->lock_fd = take_lock(listener->lock_path);
	if (listener->lock_fd < 0)
		return listener->lock_fd;
	listener->fd = listen_at(&listener->address);
	if (listener->fd >= 0)
		return 0;
	drop_lock(listener);
	return listener->fd;
}

int
listener_open(struct listener *listener, const char *path, struct config_error *error)
{
	int ret = claim(listener, path);
	const char *cause;

	if (ret == 0)
		return 0;
	if (ret == -EADDRINUSE)
		cause = "another daemon is already running on it";
	else if (ret == -ENOTSOCK)
		cause = "a file that is not a socket is in the way";
	else
		cause = strerror(-ret);
	snprintf(error->line, sizeof(error->line),
		 "control socket %s: %s; %s, or set control_socket to another path", path, cause,
		 ret == -EADDRINUSE ? "stop it" : "mend that");
	return -1;
}

int
listener_share(const struct listener *listener, const struct security_config *security,
	       struct config_error *error)
{
	struct sockaddr_un address = listener->address;
	char *path = address.sun_path;

	if (security->socket_group != NULL &&
	    (lchown(path, (uid_t)-1, security->socket_gid) < 0 ||
	     fchmodat(AT_FDCWD, path, OWNER_AND_GROUP, AT_SYMLINK_NOFOLLOW) < 0))
		return config_fail(
			error, NULL, 0,
			"control socket %s: cannot give it to group %s: %s; start as root "
			"or as a member, or remove security.socket_group",
			path, security->socket_group, strerror(errno));
	/* The folder keeps our group, so a root without CAP_DAC_OVERRIDE can start there again. */
	path = dirname(path);
	if (security->user != NULL && listener->made_folder &&
	    (chmod(path, SHARED_FOLDER_MODE) < 0 || lchown(path, security->uid, (gid_t)-1) < 0))
		return config_fail(
			error, NULL, 0,
			"cannot give the control socket's folder to user %s: %s; start as "
			"root, or remove security.user",
			security->user, strerror(errno));
	return 0;
}

void
listener_close(struct listener *listener)
{
	unlink(listener->address.sun_path);
	close(listener->fd);
	drop_lock(listener);
}
