# Every target is a thin call to the host tool in tools/morula, after tools/setup has installed
# what is missing. Written for GNU make 3.81, which macOS has.

MORULA = cargo run --quiet -p morula --

# The tool and the tests read these from the environment, where spaces and quotes stay text.
export SMP MEM APPEND OVERLAY DATA GUI ADB_PORT GDB_PORT PROFILE JAVA KERNEL ONLY RUNS RECORDING BLUETOOTH
# Its dollars are the guest shell's, not ours.
override DO := $(value DO)
export DO
# Debian and Homebrew keep e2fsprogs off a user's PATH.
export PATH := $(PATH):/usr/sbin:/sbin:/opt/homebrew/opt/e2fsprogs/sbin:/usr/local/opt/e2fsprogs/sbin

.PHONY: help qemu qemu-gdb gdb record replay trace image dist test test-system conformance soak bench lint clean tool

help: ## list the targets and variables
	@sed -n 's/^\([a-z-]*\):.*## /\1:/p' Makefile | awk -F: '{ printf "  make %-13s%s\n", $$1, $$2 }'
	@sed -n 's/^##//p' Makefile

qemu: tool ## build and boot; this terminal is the serial console
	@tools/setup qemu
	@$(MORULA) boot -- $(QEMU_ARGS)

qemu-gdb: tool ## the same, halted until gdb attaches
	@tools/setup qemu
	@$(MORULA) boot --halt -- $(QEMU_ARGS)

gdb: tool ## attach gdb, with all symbols
	@tools/setup gdb
	@$(MORULA) gdb -- $(GDB_ARGS)

record: tool ## boot, and keep the run in target/recording
	@tools/setup qemu
	@$(MORULA) record -- $(QEMU_ARGS)

replay: tool ## run gdb on that recording, forwards and backwards
	@tools/setup qemu gdb
	@$(MORULA) replay -- $(GDB_ARGS)

trace: tool ## record the boot and a launch, and draw them in target/trace/index.html
	@tools/setup qemu
	@$(MORULA) trace

image: tool ## build the images in target/image
	@$(MORULA) image

dist: tool ## pack a release, with the tool, the images and the SDK, in target/dist
	@$(MORULA) dist

test: ## run the host tests and the tests in QEMU
	@tools/setup rust qemu java e2fsprogs
	cargo test --workspace --no-fail-fast -- $(if $(ONLY),"$$ONLY")

test-system: ## run only the tests in QEMU
	@tools/setup rust qemu java e2fsprogs
	cargo test -p harness --test system -- $(if $(ONLY),"$$ONLY")

conformance: ## let Linux's programs and Android's tools judge the system
	@tools/setup rust qemu java e2fsprogs conformance
	cargo test -p harness --test conformance -- --test-threads=1 $(if $(ONLY),"$$ONLY")

soak: ## use and abuse the system at random, each way for MINUTES
	@tools/setup rust qemu java e2fsprogs
	MINUTES=$(or $(MINUTES),2) cargo test -p harness --test system -- --test-threads=1 \
		"$(or $(ONLY),soak::)"
	MINUTES=$(or $(MINUTES),2) cargo test -p ext4 --test disk -- --test-threads=1 \
		"$(or $(ONLY),soak::)"
	MINUTES=$(or $(MINUTES),2) cargo test -p fuzz --lib -- --test-threads=1 \
		$(filter-out fuzz,$(ONLY))

bench: ## measure against Linux, and against our own targets
	@tools/setup rust qemu java e2fsprogs conformance
	TIMEOUT=600 cargo run --quiet -p harness --bin bench

lint: tool ## check the format, and run clippy, javac's lint, checkstyle, ruff and mypy
	@tools/setup lint
	cargo fmt --all --check
	cargo clippy --workspace --all-targets -- -Dwarnings
	cargo clippy -p harness --test conformance -- -Dwarnings
	$(MORULA) lint
	tools/lint-java
	target/python/bin/python -m ruff check .
	target/python/bin/python -m ruff format --check .
	$(if $(PYTHON_SOURCES),target/python/bin/python -m mypy $(PYTHON_SOURCES))

PYTHON_SOURCES = $(shell find tools -name '*.py' ! -name 'test_*')

clean: ## remove all that was built
	cargo clean

# Built apart from `cargo run --quiet`, so that the first build shows its progress.
tool:
	@tools/setup rust
	@cargo build -p morula

##
##  SMP=2 MEM=256M        CPUs (1 to 8) and memory
##  APPEND=quiet          add to the kernel's command line
##  OVERLAY=FOLDER        lay a folder over the rootfs for this run
##  DATA=FILE             keep /data in this file; by default it lasts until QEMU ends
##  GUI=0|1|vnc           where to show the screen; by default in a window, if there is a desktop
##  ADB_PORT=6555         where adb connects, on 127.0.0.1; 0 turns adb off
##  GDB_PORT=1234         where gdb attaches, on 127.0.0.1
##  QEMU_ARGS= GDB_ARGS=  add to the command line of QEMU or of gdb
##  PROFILE=debug         keep every local and function for gdb
##  JAVA=0                build and boot with no JDK and no Java
##  KERNEL=linux          run the same rootfs on Debian's Linux
##  CURRENT_QEMU=PATH     the second QEMU of make conformance; by default Debian's newest
##  ONLY=TEXT             run only the tests with this in their name
##  MINUTES=2 SEED=N      how long each part of make soak runs, and what it does
##  RUNS=2                how often make conformance or make bench repeats each part
##  DO='COMMANDS'         make trace and make record run these shell commands instead
##  RECORDING=FOLDER      where make record keeps a run, and make replay finds it
