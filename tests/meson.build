# The folders mirror src/. Each adds programs to these tables, as {'name': files(...)}.
core_tests = {}
window_tests = {}
core_benchmarks = {}
window_benchmarks = {}
# What tests load or start at run time.
test_needs = [michelo_cli]
# What a program links besides, by its name.
extra_libraries = {}

# For OpenCL layers. They are also loaded into programs that have no sanitizer.
layer_options = {
  'sources': files('support/layer.c'),
  'include_directories': include_directories('.'),
  'override_options': ['b_sanitize=none'],
  'dependencies': [
    dependency('glib-2.0', include_type: 'system'),
    dependency('OpenCL', include_type: 'system').partial_dependency(compile_args: true),
    cc.find_library('dl', required: false),
  ],
}

subdir('kernels')
support_libraries = [test_kernels]
if get_option('b_sanitize') == 'thread'
  support_libraries += static_library('glib-order', 'support/sanitizers/glib-order.c',
                                      dependencies: core_deps, override_options: ['b_sanitize=none'])
elif get_option('b_sanitize').contains('address')
  support_libraries += static_library('library-leaks', 'support/sanitizers/library-leaks.c')
endif
support_dep = declare_dependency(
  link_whole: support_libraries,
  # The usual linker takes several times as long, and there are many programs.
  link_args: cc.first_supported_link_argument('-fuse-ld=mold', '-fuse-ld=lld', '-fuse-ld=gold'),
  link_with: static_library('test-support',
    files('support/bench.c', 'support/program.c', 'support/testing.c'),
    dependencies: core_dep,
    c_args: [
      '-DMI_SOURCE_DIR="@0@"'.format(meson.project_source_root()),
      '-DMI_BUILD_DIR="@0@"'.format(meson.project_build_root()),
    ],
    include_directories: '.',
  ),
  include_directories: include_directories('.'),
)

foreach folder : ['base', 'draw', 'pet', 'ct', 'io', 'fuzz', 'measure', 'compute', 'operators', 'solvers', 'study', 'cli',
                  'faults', 'bench']
  subdir(folder)
endforeach

kinds = [[core_tests, core_benchmarks, core_dep, 'core']]
if get_option('window')
  test_needs += michelo
  subdir('render')
  subdir('app')
  window_support_dep = declare_dependency(
    link_with: static_library('window-support', 'support/window.c', dependencies: window_dep,
                              include_directories: '.'),
    dependencies: window_dep,
  )
  kinds += [[window_tests, window_benchmarks, window_support_dep, 'window']]
endif
subdir('package')
alias_target('test-needs', test_needs)

foreach kind : kinds
  foreach name, sources : kind[0]
    program = executable('test-' + name, sources, dependencies: [kind[2], support_dep],
                         link_with: extra_libraries.get(name, []))
    if kind[3] == 'window'
      test(name, find_program('support/with-display'), args: program, suite: kind[3],
           depends: test_needs, timeout: 600)
    else
      test(name, program, suite: kind[3], depends: test_needs, timeout: 600)
    endif
  endforeach
  foreach name, sources : kind[1]
    executable('bench-' + name, sources, dependencies: [kind[2], support_dep],
               link_with: extra_libraries.get(name, []))
  endforeach
endforeach
