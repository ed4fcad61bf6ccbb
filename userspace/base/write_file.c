// SPDX-License-Identifier: GPL-2.0
/* Whatever happens, a file has its old content or the new, whole. */

#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include "write_file.h"

#define DRAFT ".stridefib.XXXXXX"

/* What is to be written. */
struct content {
	write_fn write;
	const void *data;
};

/* These return 0 or an errno. This one closes @fd, which may be a failure's -1. */
static int fill(int fd, const struct content *content, bool sync)
{
	FILE *out = fd < 0 ? NULL : fdopen(fd, "w");
	int err;

	if (!out) {
		err = errno;
		if (fd >= 0)
			close(fd);
		return err;
	}
	errno = 0;
	err = content->write(out, content->data);
	if (fflush(out) || ferror(out) || (sync && fsync(fd)))
		err = errno ?: EIO;
	return fclose(out) && !err ? errno : err;
}

static int take_mode(int fd, const struct stat *old)
{
	mode_t mask = umask(0);

	umask(mask);
	/* Keep the owner. Only root may change it, so EPERM is no error. */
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

static int replace(const char *path, const struct stat *old,
		   const struct content *content)
{
	const char *folder = dirname(strdupa(path));
	char draft[PATH_MAX + sizeof("/" DRAFT)];
	int fd, err;

	snprintf(draft, sizeof(draft), "%.*s/" DRAFT, PATH_MAX, folder);
	fd = mkostemp(draft, O_CLOEXEC);
	if (fd < 0)
		return errno;
	err = take_mode(fd, old);
	err = fill(fd, content, true) ?: err;
	if (!err && rename(draft, path))
		err = errno;
	if (err)
		unlink(draft);
	else
		sync_folder(folder);
	return err;
}

static bool are_one(const struct stat *a, const struct stat *b)
{
	return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool is_same_file(const char *a, const char *b)
{
	struct stat first, second;

	return !stat(a, &first) && !stat(b, &second) && are_one(&first, &second);
}

/* "-" is standard output. A link is followed, and a pipe or device written to. */
int write_file_with(const char *path, write_fn write, const void *data,
		    struct error *error)
{
	struct content content = { write, data };
	char target[PATH_MAX];
	struct stat old, out;
	bool exists = !stat(path, &old);
	int err;

	if (!strcmp(path, "-") ||
	    (exists && !fstat(STDOUT_FILENO, &out) && are_one(&old, &out)))
		err = fill(dup(STDOUT_FILENO), &content, false);
	else if (!exists)
		err = replace(path, NULL, &content);
	else if (!S_ISREG(old.st_mode))
		err = fill(open(path, O_WRONLY | O_CLOEXEC), &content, false);
	else
		err = realpath(path, target) ? replace(target, &old, &content) :
					       errno;
	if (!err)
		return 0;
	return fail(error, "cannot write %s: %s",
		    strcmp(path, "-") ? path : "the output", strerror(err));
}

static int write_bytes(FILE *out, const void *data)
{
	const struct iovec *bytes = data;

	fwrite(bytes->iov_base, 1, bytes->iov_len, out);
	return 0;
}

int write_file(const char *path, const void *bytes, size_t size,
	       struct error *error)
{
	return write_file_with(path, write_bytes,
			       &(struct iovec){ (void *)bytes, size }, error);
}
