# SPDX-License-Identifier: GPL-2.0
# install, uninstall, modules_install and deb. Follows userspace/build.mk.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
UNITDIR ?= $(PREFIX)/lib/systemd/system
INSTALL_MOD_PATH ?= $(DESTDIR)

# $(call each_file,ACTION): ACTION,MODE,SOURCE,DESTINATION for all that is installed.
define each_file
	$(call $(1),755,$(BUILD)/stridefib,$(BINDIR)/stridefib)
	$(call $(1),644,$(BUILD)/static/libstridefib.a,$(LIBDIR)/libstridefib.a)
	$(call $(1),644,$(BUILD)/libstridefib.so.1,$(LIBDIR)/libstridefib.so.1)
	$(call $(1),644,userspace/lib/stridefib.pc.in,$(LIBDIR)/pkgconfig/stridefib.pc)
	$(call $(1),644,userspace/lib/stridefib.h,$(INCLUDEDIR)/stridefib.h)
	$(call $(1),644,userspace/xdp/stridefib_bpf.h,$(INCLUDEDIR)/stridefib_bpf.h)
	$(call $(1),644,include/uapi/linux/stridefib.h,$(INCLUDEDIR)/linux/stridefib.h)
	$(call $(1),644,include/uapi/linux/stridefib_structs.h,$(INCLUDEDIR)/linux/stridefib_structs.h)
	$(call $(1),644,docs/man/stridefib.8,$(DATADIR)/man/man8/stridefib.8)
	$(call $(1),644,docs/man/libstridefib.3,$(DATADIR)/man/man3/libstridefib.3)
	$(call $(1),644,userspace/cli/completion.bash,$(DATADIR)/bash-completion/completions/stridefib)
	$(call $(1),644,userspace/cli/stridefib.service.in,$(UNITDIR)/stridefib.service)
	$(call $(1),644,userspace/cli/stridefib-xdp.service.in,$(UNITDIR)/stridefib-xdp.service)
	$(call $(1),644,userspace/feed/stridefib-feed.service.in,$(UNITDIR)/stridefib-feed.service)
	$(call $(1),644,userspace/cli/stridefib-metrics.service.in,$(UNITDIR)/stridefib-metrics.service)
	$(call $(1),644,userspace/cli/stridefib-metrics.timer,$(UNITDIR)/stridefib-metrics.timer)
	$(call $(1),644,docs/alerts.yml,$(DATADIR)/stridefib/alerts.yml)
	$(call $(1),755,$(BUILD)/tries,$(BINDIR)/tries)
	$(call $(1),644,$(BUILD)/static/libtries.a,$(LIBDIR)/libtries.a)
	$(call $(1),644,$(BUILD)/libtries.so.1,$(LIBDIR)/libtries.so.1)
	$(call $(1),644,userspace/tries/tries.pc.in,$(LIBDIR)/pkgconfig/tries.pc)
	$(call $(1),644,userspace/tries/tries.h,$(INCLUDEDIR)/tries.h)
	$(call $(1),644,docs/man/tries.1,$(DATADIR)/man/man1/tries.1)
	$(call $(1),644,docs/man/libtries.3,$(DATADIR)/man/man3/libtries.3)
endef

fill_in = sed -i $(foreach name,PREFIX BINDIR LIBDIR INCLUDEDIR RELEASE,-e 's|@$(name)@|$($(name))|')
put = install -Dm$(1) $(2) '$(DESTDIR)$(3)'$(if $(filter %.in,$(2)), && $(fill_in) '$(DESTDIR)$(3)')
remove = rm -f '$(DESTDIR)$(3)'
in_sbin := PATH=$$PATH:/usr/sbin:/sbin
update_loader = @[ -n '$(DESTDIR)' ] || [ $$(id -u) != 0 ] || $(in_sbin) ldconfig

install: tools $(BUILD)/static/libstridefib.a $(BUILD)/static/libtries.a ## the tools, under PREFIX= and DESTDIR=
	$(call each_file,put)
	ln -sf libstridefib.so.1 '$(DESTDIR)$(LIBDIR)/libstridefib.so'
	ln -sf libtries.so.1 '$(DESTDIR)$(LIBDIR)/libtries.so'
	$(update_loader)

uninstall: ## undo that
	$(call each_file,remove)
	rm -f '$(DESTDIR)$(LIBDIR)/libstridefib.so' '$(DESTDIR)$(LIBDIR)/libtries.so'
	$(update_loader)

# Not kbuild's own, which with Debian's headers fails to sign and skips depmod.
modules_install: module ## install the module
	release=$$($(in_sbin) modinfo -F vermagic $(MODULE_DIR)/stridefib.ko) && \
	release=$${release%% *} && \
	install -Dm644 $(MODULE_DIR)/stridefib.ko \
		'$(INSTALL_MOD_PATH)'/lib/modules/$$release/updates/stridefib.ko && \
	$(in_sbin) depmod -b '$(INSTALL_MOD_PATH)/' $$release

# From a copy, since dpkg-buildpackage writes in its tree and above it.
DEB_TREE := $(BUILD)/deb/stridefib-$(RELEASE)
deb: ## Debian packages, in build/deb/
	@selftests/vm/packages tools xdp deb
	@rm -rf $(BUILD)/deb && mkdir -p $(DEB_TREE)
	@cp -a COPYING Kbuild Makefile README.md debian docs include module userspace $(DEB_TREE)
	cd $(DEB_TREE) && env -u MAKEFLAGS dpkg-buildpackage --build=binary --no-sign
	@ls $(BUILD)/deb/*.deb

.PHONY: install uninstall modules_install deb
