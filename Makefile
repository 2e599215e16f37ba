# Everything is installed under build/, apart from Debian's packages.
export R_LIBS := $(CURDIR)/build/library$(if $(R_LIBS),:$(R_LIBS))
export MORTMIX_TARGET_DIR ?= $(CURDIR)/build/target
export PATH := $(PATH):$(HOME)/.cargo/bin
CARGO := cargo --quiet
WORKSPACE := --manifest-path src/rust/Cargo.toml
IN_TARGET := $(WORKSPACE) --target-dir "$(MORTMIX_TARGET_DIR)" --locked

.PHONY: demo test install document lint check bench vignettes site dist clean

demo: install
	Rscript tools/demo.R

test: install
	tools/setup.sh test
	$(CARGO) test $(IN_TARGET) --release --package mortmix-core
	Rscript tools/test.R

install:
	tools/setup.sh run
	mkdir -p build/library
	R CMD INSTALL --library=build/library --no-multiarch --no-staged-install .

document:
	tools/setup.sh develop
	./configure
	cd src && R CMD SHLIB -o mortmix.so entrypoint.c
	Rscript tools/document.R

clean:
	rm -rf build src/*.o src/*.so src/Makevars demo.png
