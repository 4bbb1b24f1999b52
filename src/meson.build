config = configuration_data()
config.set_quoted('MI_TEXT_DOMAIN', meson.project_name())
config.set_quoted('MI_LOCALE_DIR', get_option('prefix') / get_option('localedir'))
configure_file(output: 'config.h', configuration: config)

# Each folder may use only those before it; see docs/architecture.md.
core_sources = []
window_sources = []
cli_sources = []
foreach layer : ['base', 'draw', 'pet', 'ct', 'simulate', 'io', 'measure', 'compute', 'operators',
                 'solvers', 'study', 'render', 'app', 'cli']
  subdir(layer)
endforeach

resources = {}
resource_lists = {'core': core_resources}
if get_option('window')
  resource_lists += {'window': window_resources}
endif
foreach name, paths : resource_lists
  list = configure_file(
    input: 'resources.xml.in',
    output: name + '.gresource.xml',
    configuration: {'FILES': '</file><file>'.join(paths)},
  )
  compiled = gnome.compile_resources(name + '-resources', list,
    source_dir: meson.project_source_root(),
    c_name: 'mi_' + name,
  )
  resources += {name: static_library(name + '-resources', compiled, dependencies: core_deps)}
endforeach

core_dep = declare_dependency(
  link_with: static_library('michelo-core', core_sources, dependencies: core_deps),
  link_whole: resources['core'],
  include_directories: include_directories('.'),
  dependencies: core_deps,
)
michelo_cli = executable('michelo-cli', cli_sources, dependencies: core_dep, install: true)

if get_option('window')
  window_dep = declare_dependency(
    link_with: static_library('michelo-window', window_sources,
                              dependencies: core_deps + window_deps),
    link_whole: resources['window'],
    dependencies: [core_dep, window_deps],
  )
  michelo = executable('michelo', 'app/main.c', dependencies: window_dep, install: true)
endif
