# A thin front for the CMake presets.
JOBS ?= $(shell nproc)
PYTHON ?= /usr/bin/python3

.PHONY: all demo python test sanitize fetched bench docs package clean
.NOTPARALLEL:

all:
	cmake --preset release
	cmake --build --preset release -j $(JOBS)

demo:
	tools/install-packages build
	$(MAKE) all
	build/bin/jetflow discover pipelines/examples/heat.csv --independent t,x

python:
	tools/install-packages build python
	cmake --preset python -DJETFLOW_PYTHON="$$(command -v $(PYTHON))"
	cmake --build --preset python -j $(JOBS)

test:
	tools/install-packages build python test
	cmake --preset test
	cmake --build --preset test -j $(JOBS)
	ctest --preset test -j $(JOBS)

sanitize:
	tools/install-packages build test
	cmake --preset sanitize
	cmake --build --preset sanitize -j $(JOBS)
	ctest --preset sanitize -j $(JOBS)

fetched:
	tools/install-packages build
	cmake -S tests/library_use -B build-fetched -G Ninja -DJETFLOW_REPOSITORY=$(CURDIR) \
	  -DFETCHCONTENT_SOURCE_DIR_JETFLOW=$(CURDIR)
	cmake --build build-fetched -j $(JOBS)
	test "$$(build-fetched/library_use)" = "∂x + u ∂u"

bench:
	tools/install-packages build python test
	cmake --preset test
	cmake --build --preset bench -j $(JOBS)
	$(PYTHON) tests/benchmarks/bench.py

docs: all
	build/bin/jetflow stages --markdown > build/stages.md
	mv build/stages.md docs/stages.md

package: all
	cd build && cpack

clean:
	rm -rf build build-*
