// SPDX-License-Identifier: GPL-2.0

#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <linux/if_link.h>
#include <stdlib.h>
#include <unistd.h>

#include "client/client.h"
#include "xdp.h"

#define PROGRAM "stridefib_xdp"
#define BYPASSING_PROGRAM PROGRAM "b"
/* BPF_F_XDP_DEV_BOUND_ONLY, which older headers lack. */
#define BOUND_TO_DEVICE (1U << 6)
#define KERNEL_BTF "/sys/kernel/btf/vmlinux"
#define MODULE_BTF "/sys/kernel/btf/stridefib"
#define DRIVER_SAYS "Kernel error message: "

static const u8 image[] __attribute__((aligned(8))) = {
#include "forward.bpf.inc"
};

struct forwarder {
	struct bpf_object *object;
	int fd;
	bool bypass_firewall;
};

/* libbpf gives the driver's reason for a refusal only to its log. */
static char last_warning[256];

static __printf(2, 0) int note_warning(enum libbpf_print_level level,
				       const char *format, va_list args)
{
	if (level != LIBBPF_WARN)
		return 0;
	vsnprintf(last_warning, sizeof(last_warning), format, args);
	last_warning[strcspn(last_warning, "\n")] = '\0';
	return 0;
}

static int refused(struct error *error, int code)
{
	error->refusal = code;
	return -1;
}

static int check_btf(struct error *error)
{
	if (access(KERNEL_BTF, F_OK))
		fail(error,
		     "no XDP: this kernel has no BTF (CONFIG_DEBUG_INFO_BTF), or /sys is not mounted");
	else if (access(MODULE_BTF, F_OK))
		fail(error,
		     "no XDP: the module was built without BTF, by which BPF programs find its lookup. That takes pahole, and kernel headers that come with vmlinux, as Debian's do for 6.12 but not for 6.1. 'attach' works without --xdp");
	else
		return 0;
	return refused(error, EOPNOTSUPP);
}

/* Loads the program for any device, or that bound to @ifindex. Returns an errno. */
static int load_program(struct forwarder *forwarder, u32 ifindex)
{
	static const char *const names[2][2] = {
		{ PROGRAM, PROGRAM "_1" },
		{ BYPASSING_PROGRAM, BYPASSING_PROGRAM "1" },
	};
	const char *name = names[forwarder->bypass_firewall][!!ifindex];
	struct bpf_program *program, *other;

	libbpf_set_print(note_warning);
	forwarder->object = bpf_object__open_mem(image, sizeof(image), NULL);
	if (!forwarder->object)
		return errno;
	program = bpf_object__find_program_by_name(forwarder->object, name);
	bpf_object__for_each_program(other, forwarder->object)
		bpf_program__set_autoload(other, other == program);
	if (ifindex) {
		bpf_program__set_ifindex(program, ifindex);
		bpf_program__set_flags(program, BOUND_TO_DEVICE);
	}
	if (bpf_object__load(forwarder->object))
		return errno;
	forwarder->fd = bpf_program__fd(program);
	return 0;
}

static int load(struct forwarder *forwarder, struct error *error)
{
	int err = load_program(forwarder, 0);

	if (!err)
		return 0;
	if (err == EPERM)
		fail(error,
		     "permission denied: XDP needs CAP_SYS_ADMIN; try sudo");
	else
		fail(error, "the kernel refuses the XDP forwarder: %s",
		     strerror(err));
	return refused(error, err);
}

/* The result is for xdp_unload(), after which devices keep it. */
struct forwarder *xdp_load(bool bypass_firewall, struct error *error)
{
	struct forwarder *forwarder = calloc(1, sizeof(*forwarder));

	if (!forwarder) {
		fail_memory(error);
		return NULL;
	}
	forwarder->bypass_firewall = bypass_firewall;
	if (!check_btf(error) && !load(forwarder, error))
		return forwarder;
	xdp_unload(forwarder);
	return NULL;
}

void xdp_unload(struct forwarder *forwarder)
{
	if (forwarder)
		bpf_object__close(forwarder->object);
	free(forwarder);
}

/* Returns the device's program if its name begins so, or a negative error. */
static int open_named(u32 ifindex, const char *name)
{
	struct bpf_prog_info info = {};
	u32 size = sizeof(info), id = 0;
	int fd;

	libbpf_set_print(note_warning);
	if (bpf_xdp_query_id(ifindex, XDP_FLAGS_DRV_MODE, &id) || !id)
		return -ENOENT;
	fd = bpf_prog_get_fd_by_id(id);
	if (fd < 0 || (!bpf_obj_get_info_by_fd(fd, &info, &size) &&
		       !strncmp(info.name, name, strlen(name))))
		return fd;
	close(fd);
	return -ENOENT;
}

static int open_ours(u32 ifindex)
{
	return open_named(ifindex, PROGRAM);
}

/* False for a user who may not inspect BPF programs. */
static bool runs(u32 ifindex, const char *name)
{
	int fd = open_named(ifindex, name);

	if (fd >= 0)
		close(fd);
	return fd >= 0;
}

bool xdp_is_ours(u32 ifindex)
{
	return runs(ifindex, PROGRAM);
}

bool xdp_bypasses_firewall(u32 ifindex)
{
	return runs(ifindex, BYPASSING_PROGRAM);
}

/* True if the device has a program that this user may not look at. */
bool xdp_is_hidden(u32 ifindex)
{
	int fd = open_ours(ifindex);

	if (fd >= 0)
		close(fd);
	return fd == -EPERM;
}

static int explain(int err, u32 ifindex, struct error *error)
{
	const char *said = strstr(last_warning, DRIVER_SAYS);
	char device[IF_NAMESIZE];

	client_device_name(ifindex, device);
	if (err == EBUSY || err == EEXIST)
		fail(error,
		     "%s has another XDP program; 'ip link show %s' names it",
		     device, device);
	else if (err == EOPNOTSUPP && !said)
		fail(error, "the driver of %s has no XDP", device);
	else
		fail(error, "XDP on %s: %s", device,
		     said ? said + strlen(DRIVER_SAYS) : strerror(err));
	return refused(error, err);
}

/*
 * Only in the driver: generic XDP is no faster than the stack. Takes over @old_fd,
 * so that no program but that one is ever replaced.
 */
static int replace(u32 ifindex, int old_fd, int new_fd, struct error *error)
{
	struct bpf_xdp_attach_opts opts = { sizeof(opts), max(old_fd, 0) };
	u32 flags = XDP_FLAGS_DRV_MODE |
		    (old_fd < 0 ? XDP_FLAGS_UPDATE_IF_NOEXIST : 0);
	int err;

	*last_warning = '\0';
	err = -bpf_xdp_attach(ifindex, new_fd, flags, &opts);
	if (old_fd >= 0)
		close(old_fd);
	return err ? explain(err, ifindex, error) : 0;
}

/* Only a program that is bound to its device may ask the driver. Not all allow one. */
int xdp_attach(const struct forwarder *forwarder, u32 ifindex, struct error *error)
{
	struct forwarder bound = { .bypass_firewall = forwarder->bypass_firewall };
	struct error ignored;
	int err = load_program(&bound, ifindex) ?:
			  replace(ifindex, open_ours(ifindex), bound.fd, &ignored);

	bpf_object__close(bound.object);
	return err ? replace(ifindex, open_ours(ifindex), forwarder->fd, error) :
		     0;
}

/* A device without the forwarder is left as it is. */
int xdp_detach(u32 ifindex, struct error *error)
{
	int fd = open_ours(ifindex);
	char device[IF_NAMESIZE];

	if (fd == -EPERM) {
		client_device_name(ifindex, device);
		fprintf(stderr,
			"stridefib: warning: the XDP program of %s stays, as only root can tell whose it is\n",
			device);
	}
	return fd < 0 ? 0 : replace(ifindex, fd, -1, error);
}
