harness = io_samples + files('harness.c', 'mutate.c')
core_tests += {'fuzz': harness + files('test-fuzz.c')}

# "./dev fuzz" makes such a build.
if '-fsanitize=fuzzer-no-link' in get_option('c_args')
  executable('fuzzer', harness, 'fuzzer.c', dependencies: [core_dep, support_dep],
             link_args: '-fsanitize=fuzzer')
endif
