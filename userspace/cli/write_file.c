// SPDX-License-Identifier: GPL-2.0
/* Whatever happens, a file has its old content or the new, whole. */

#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "write_file.h"

#define DRAFT ".stridefib.XXXXXX"

/* These return 0 or an errno. */
static int write_all(int fd, const u8 *bytes, size_t size)
{
	while (size) {
		ssize_t done = write(fd, bytes, size);

		if (done < 0 && errno != EINTR)
			return errno;
		if (done > 0) {
			bytes += done;
			size -= done;
		}
	}
	return 0;
}

static int write_in_place(const char *path, const void *bytes, size_t size)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC), err;

	if (fd < 0)
		return errno;
	err = write_all(fd, bytes, size);
	return close(fd) && !err ? errno : err;
}

static int take_mode(int fd, const struct stat *old)
{
	mode_t mask = umask(0);

	umask(mask);
	/* Only root can give a file away, and only then does it matter. */
	if (old && fchown(fd, old->st_uid, old->st_gid) && errno != EPERM)
		return errno;
	return fchmod(fd, old ? old->st_mode & 0777 : 0666 & ~mask) &&
			       errno != EPERM ?
		       errno :
		       0;
}

static void sync_folder(const char *folder)
{
	int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd < 0)
		return;
	fsync(fd);
	close(fd);
}

static int replace(const char *path, const struct stat *old, const void *bytes,
		   size_t size)
{
	const char *folder = dirname(strdupa(path));
	char draft[PATH_MAX + sizeof("/" DRAFT)];
	int fd, err;

	snprintf(draft, sizeof(draft), "%.*s/" DRAFT, PATH_MAX, folder);
	fd = mkostemp(draft, O_CLOEXEC);
	if (fd < 0)
		return errno;
	err = write_all(fd, bytes, size) ?: take_mode(fd, old);
	if (!err && fsync(fd))
		err = errno;
	if (close(fd) && !err)
		err = errno;
	if (!err && rename(draft, path))
		err = errno;
	if (err)
		unlink(draft);
	else
		sync_folder(folder);
	return err;
}

static bool is_standard_output(const struct stat *file)
{
	struct stat out;

	return !fstat(STDOUT_FILENO, &out) && out.st_dev == file->st_dev &&
	       out.st_ino == file->st_ino;
}

/* "-" is standard output. A link is followed, and a pipe or device written to. */
int write_file(const char *path, const void *bytes, size_t size,
	       struct error *error)
{
	char target[PATH_MAX];
	struct stat old;
	bool exists = !stat(path, &old);
	int err;

	if (!strcmp(path, "-") || (exists && is_standard_output(&old)))
		err = write_all(STDOUT_FILENO, bytes, size);
	else if (!exists)
		err = replace(path, NULL, bytes, size);
	else if (!S_ISREG(old.st_mode))
		err = write_in_place(path, bytes, size);
	else
		err = realpath(path, target) ?
			      replace(target, &old, bytes, size) :
			      errno;
	return err ? fail(error, "cannot write %s: %s",
			  strcmp(path, "-") ? path : "the output", strerror(err)) :
		     0;
}
