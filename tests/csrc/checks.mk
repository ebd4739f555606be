# The engine under sanitizers. Include this from the repository root; it needs clang and its
# run-time libraries.

CLANG ?= clang

CHECK_SOURCES := $(wildcard csrc/*/*.c) $(addprefix tests/csrc/,instance.c expected.c calls.c)
CHECK_FLAGS := -std=c11 -O1 -g -ffp-contract=off -fno-omit-frame-pointer -pthread -Icsrc \
	-Wall -Wextra -Wshadow -Wpedantic -Werror
MEMORY_SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all

# A program from tests/csrc/$(1).c, with compiler flags $(2) and linker flags $(3).
define check_program
$(1)_OBJECTS := $$(patsubst %.c,build/$(1)/%.o,$$(CHECK_SOURCES) tests/csrc/$(1).c)
build/$(1)/%.o: %.c
	@mkdir -p $$(@D)
	@$$(CLANG) $$(CHECK_FLAGS) $(2) -MMD -MP -c $$< -o $$@
build/$(1)/run: $$($(1)_OBJECTS)
	@$$(CLANG) $$(CHECK_FLAGS) $(2) $(3) $$^ -lm -o $$@
-include $$($(1)_OBJECTS:.o=.d)
endef

WRAP_ALLOCATOR := -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free

.PHONY: c-faults c-threads c-fuzz
c-faults: build/faults/run
	ASAN_OPTIONS=malloc_context_size=0 $<
c-threads: build/threads/run
	TSAN_OPTIONS=halt_on_error=1 $<
c-fuzz: build/fuzz/run
	@mkdir -p build/fuzz/corpus
	$< -max_total_time=$(FUZZ_SECONDS) -max_len=512 -len_control=0 -timeout=10 \
		-artifact_prefix=build/fuzz/ build/fuzz/corpus

$(eval $(call check_program,faults,$$(MEMORY_SANITIZERS),$$(WRAP_ALLOCATOR)))
$(eval $(call check_program,threads,-fsanitize=thread,))
$(eval $(call check_program,fuzz,$$(MEMORY_SANITIZERS) -fsanitize=fuzzer,))
