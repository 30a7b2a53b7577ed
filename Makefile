# Each target installs what it needs: system packages (Debian, Ubuntu) and a virtual environment.
#
#   make demo [FILE=...]   read the examples or FILE, import in Blender, leave a .blend and a picture
#   make test              the checks and every test
#   make addon             the Blender extension for this machine, in dist/
#   make dist              every platform's wheel and extension, and the sdist, in dist/
#   make test-dist         make dist, and its Linux extension in a fresh Blender
#   make test-windows      the tests under Wine, on the Windows wheel and extension [TESTS=...]
#   make test-gui          the manual's steps in a windowed Blender (root, 2 GB); pictures in build/gui
#   make bench             the speed table [PEERS="--grille DIR --level-importer DIR --three DIR"]
#   make fuzz              libFuzzer on each parser [FUZZ_SECONDS=600]
#   make coverage          branch coverage of csrc/, without the corpus
#   make format            apply ruff and clang-format

VENV ?= .venv
BIN := $(abspath $(VENV))/bin
PIP := $(BIN)/pip --quiet --disable-pip-version-check
export JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
PARALLEL_MAKE = $(MAKE) --jobs $(JOBS) --output-sync --no-print-directory
FUZZ_SECONDS ?= 600
export SHAPEIO_CORPUS ?= $(abspath ../shared/corpus)

C_FILES := $(sort $(shell find csrc -name '*.[ch]'))
C_SOURCES := $(filter %.c,$(C_FILES))
FUZZ_FILES := $(sort $(shell find tests/fuzz -name '*.[ch]'))
C_HEADERS := $(filter %.h,$(C_FILES) $(FUZZ_FILES))
CORE_SOURCES := $(filter-out csrc/python/%,$(C_SOURCES))
FORMATTED_C := $(C_FILES) $(FUZZ_FILES)
EXTENSION := shapeio/_core.abi3.so
FUZZ_TARGETS := $(basename $(notdir $(wildcard tests/fuzz/targets/*.c)))
TARGET_SOURCES := $(filter-out %/fuzzer.c %/sweep.c %.h,$(FUZZ_FILES))

C_FLAGS = $(shell $(BIN)/python tools/native.py compile)
LIBRARIES = $(shell $(BIN)/python tools/native.py link)
SANITIZERS := -fsanitize=address,undefined,float-cast-overflow
SANITIZED := -g -O1 $(SANITIZERS) -fno-sanitize-recover=all -DSIO_EXACT_ALLOCATIONS

.PHONY: demo addon dist test test-dist test-gui test-windows bench fuzz coverage format lint tidy
.PHONY: sanitized clean seeds
.DELETE_ON_ERROR:

# ---- set-up

$(VENV)/demo.done: requirements/demo.txt tools/setup.sh
	tools/setup.sh system
	tools/setup.sh venv $(VENV)
	$(PIP) install -r requirements/demo.txt
	touch $@

$(VENV)/dist.done: $(VENV)/demo.done requirements/dist.txt
	tools/setup.sh system dpkg-dev
	$(PIP) install -r requirements/dist.txt
	touch $@

$(VENV)/test.done: $(VENV)/dist.done requirements/test.txt tests/package.json
	tools/setup.sh system git nodejs npm chromium clang-tidy
	$(PIP) install -r requirements/test.txt
	$(PIP) install --upgrade --no-warn-conflicts --target $(VENV)/headers 'numpy>=2'
	cd tests && npm install --silent --no-package-lock --ignore-scripts
	touch $@

$(VENV)/fuzz.done: $(VENV)/test.done
	tools/setup.sh system clang libclang-rt-dev
	touch $@

$(EXTENSION): $(VENV)/demo.done $(C_FILES) setup.py tools/native.py pyproject.toml
	$(PIP) install --no-deps --editable .
	touch $@

# ---- for users

demo: $(EXTENSION)
	$(BIN)/python tools/demo.py $(if $(FILE),"$(FILE)")

addon: $(VENV)/dist.done
	$(BIN)/python tools/build_addon.py

dist: $(VENV)/dist.done
	rm -rf dist
	$(BIN)/python -m tools.release

# ---- checks

test: $(VENV)/test.done
	$(PARALLEL_MAKE) $(EXTENSION) sanitized sanitized-sweeps lint tidy
	$(BIN)/pytest --quiet --numprocesses $(JOBS) --dist worksteal

test-dist: dist $(VENV)/test.done $(EXTENSION)
	SHAPEIO_ADDON_ZIP=$$(echo dist/*-linux-x64.zip) $(BIN)/pytest --quiet tests/blender/test_extension.py

test-gui: $(VENV)/test.done addon
	tools/setup.sh system debootstrap xvfb openbox xdotool imagemagick tk tkdnd
	$(BIN)/python -m tests.gui

test-windows: $(VENV)/dist.done
	tools/setup.sh system wine wine64
	$(BIN)/python -m tools.release --target windows-x64
	$(BIN)/python -m tools.wine $(TESTS)

lint: $(VENV)/test.done
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	@$(BIN)/clang-format --dry-run --Werror $(FORMATTED_C)
	$(BIN)/mypy

format: $(VENV)/test.done
	$(BIN)/ruff format
	@$(BIN)/clang-format -i $(FORMATTED_C)

PYTHON_HEADERS = -DPy_LIMITED_API=0x030B0000 -isystem $(VENV)/headers/numpy/_core/include \
	-isystem $(shell $(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("include"))')

tidy: $(C_SOURCES:%.c=build/tidy/%.log)
build/tidy/%.log: %.c $(C_HEADERS) .clang-tidy $(VENV)/test.done
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(C_FLAGS) -DSIO_HAVE_LIBDEFLATE $(PYTHON_HEADERS) \
		-Xclang -analyzer-config -Xclang max-nodes=20000 >$@ 2>&1 || { cat $@; false; }

seeds: $(VENV)/test.done $(EXTENSION)
	$(BIN)/python -m tests.fuzz.seeds build/seeds

# A variant is the sweep, the package and its tests, compiled with other flags in a folder of its
# own. Variants inflate with zlib, so that the fallback is tested too.
SWEEP_SOURCES := $(CORE_SOURCES) $(TARGET_SOURCES) tests/fuzz/sweep.c
define variant
build/$(1)/objects/%.o: %.c $(C_HEADERS) $(VENV)/test.done
	@mkdir -p $$(@D)
	@gcc $$(C_FLAGS) $(2) $$(PYTHON_HEADERS) -fPIC -c $$< -o $$@
build/$(1)/sweep: $(SWEEP_SOURCES:%.c=build/$(1)/objects/%.o)
	@gcc $(2) $$^ $$(LIBRARIES) -o $$@
$(1)-sweeps: build/$(1)/sweep seeds
	@for target in $(FUZZ_TARGETS); do $$< $$$$target build/seeds/$$$$target/* || exit; done
$(1)-package: $(C_SOURCES:%.c=build/$(1)/objects/%.o)
	@rm -rf build/$(1)/project && mkdir build/$(1)/project
	@tar --create --exclude node_modules --exclude '*.so' shapeio tests examples docs README.md \
		pyproject.toml | tar --extract --directory build/$(1)/project
	@ln -s $(CURDIR)/tests/node_modules build/$(1)/project/tests
	@gcc $(2) -shared $$^ $$(LIBRARIES) -o build/$(1)/project/$(EXTENSION)
endef
$(eval $(call variant,sanitized,$(SANITIZED)))
$(eval $(call variant,coverage,-O0 --coverage -fprofile-update=atomic))

VARIANT_PYTEST := $(BIN)/python -m pytest --quiet --capture sys -m "not external"

sanitized: sanitized-package
	cd build/sanitized/project && ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc \
		LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so.6)" \
		$(VARIANT_PYTEST) tests/unit tests/corpus/test_expected.py

coverage:
	rm -rf build/coverage
	$(PARALLEL_MAKE) coverage-sweeps coverage-package
	cd build/coverage/project && SHAPEIO_CORPUS=absent $(VARIANT_PYTEST) tests/unit
	$(BIN)/gcovr --filter csrc/ --txt-metric branch --fail-under-branch 93 \
		--gcov-ignore-parse-errors negative_hits.warn_once_per_file build/coverage/objects

fuzz: $(FUZZ_TARGETS:%=fuzz-%)
fuzz-%: build/fuzz/% seeds
	@mkdir -p $<-found
	$< -max_total_time=$(FUZZ_SECONDS) -timeout=5 -malloc_limit_mb=64 -print_final_stats=1 \
		-verbosity=0 -artifact_prefix=$<- $<-found build/seeds/$*
FUZZ_OBJECTS := $(patsubst %.c,build/fuzz/objects/%.o,$(CORE_SOURCES) $(TARGET_SOURCES))
$(FUZZ_OBJECTS): build/fuzz/objects/%.o: %.c $(C_HEADERS) $(VENV)/fuzz.done
	@mkdir -p $(@D)
	@clang $(C_FLAGS) $(SANITIZED) -fsanitize=fuzzer-no-link -DSIO_HAVE_LIBDEFLATE -c $< -o $@
$(FUZZ_TARGETS:%=build/fuzz/%): build/fuzz/%: tests/fuzz/fuzzer.c $(FUZZ_OBJECTS)
	@clang $(C_FLAGS) $(SANITIZED) -fsanitize=fuzzer -DFUZZ_TARGET='"$*"' $^ $(LIBRARIES) -o $@

bench: $(VENV)/test.done $(EXTENSION)
	$(BIN)/python -m tests.bench $(PEERS)

clean:
	rm -rf build dist $(EXTENSION)
