# Everything is installed under build/, apart from Debian's packages.
LIBRARY := $(CURDIR)/build/library
export R_LIBS := $(LIBRARY)$(if $(R_LIBS),:$(R_LIBS))
export MORTMIX_TARGET_DIR ?= $(CURDIR)/build/target
export PATH := $(PATH):$(HOME)/.cargo/bin
CARGO := cargo --quiet
WORKSPACE := --manifest-path src/rust/Cargo.toml
IN_TARGET := $(WORKSPACE) --target-dir "$(MORTMIX_TARGET_DIR)" --locked

.PHONY: demo test install document lint check bench vignettes site dist distcheck clean
.PHONY: check-new-r check-old-rust test-old-rust cross bench-build memcheck

demo: install
	Rscript tools/demo.R

test: install
	tools/setup.sh test
	$(CARGO) test $(IN_TARGET) --release --package mortmix-core
	NOT_CRAN=true Rscript tools/test.R

install:
	tools/setup.sh run
	mkdir -p "$(LIBRARY)"
	R CMD INSTALL --library="$(LIBRARY)" --no-multiarch --no-staged-install .

document:
	tools/setup.sh develop
	./configure
	cd src && R CMD SHLIB -o mortmix.so entrypoint.c
	Rscript tools/document.R

lint: install
	tools/setup.sh develop
	$(CARGO) fmt $(WORKSPACE) --all --check
	$(CARGO) check $(IN_TARGET) --workspace
	$(CARGO) clippy $(IN_TARGET) --workspace --all-targets -- -D warnings
	Rscript tools/lint.R
	Rscript tools/memcheck.R # Undisturbed, it only checks that it reaches every routine.

# The tests are left to `make test`.
check:
	tools/setup.sh develop
	tools/build-tarball.sh build/check
	tools/check-tarball.sh build/check --no-tests

VALGRIND := valgrind --quiet --error-exitcode=1 --leak-check=full \
	--show-leak-kinds=definite --errors-for-leak-kinds=definite

memcheck: install
	tools/setup.sh memcheck
	Rscript tools/memcheck.R torture
	R --debugger="$(VALGRIND)" --vanilla --no-echo --file=tools/memcheck.R

check-old-rust:
	tools/old-rust.sh $(CARGO) check $(WORKSPACE) --locked --workspace --all-targets

test-old-rust:
	tools/old-rust.sh $(MAKE) test LIBRARY="$(CURDIR)/build/old-rust-library"

cross:
	tools/setup.sh cross
	tools/old-rust.sh tools/cross.sh arm
	tools/old-rust.sh tools/cross.sh windows

dist:
	tools/setup.sh develop
	tools/build-tarball.sh build/dist --vendor

# As CRAN would: offline, from nothing but the tarball.
distcheck: dist
	env -u MORTMIX_TARGET_DIR -u MORTMIX_DATA CARGO_NET_OFFLINE=true tools/check-tarball.sh build/dist

check-new-r: dist
	tools/check-new-r.sh build/dist

bench: install
	tools/setup.sh bench
	Rscript bench/run.R

bench-build: install
	tools/setup.sh bench
	Rscript bench/build.R

vignettes: install
	tools/setup.sh develop
	Rscript tools/vignettes.R

site: install
	tools/setup.sh develop
	Rscript tools/site.R

clean:
	rm -rf build src/*.o src/*.so src/Makevars demo.png
