project('michelo', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=release'],
)

gnome = import('gnome')
i18n = import('i18n')
python = find_program('python3')
cc = meson.get_compiler('c')
app_id = 'org.michelo.Michelo'
data_dir = get_option('datadir')
doc_dir = data_dir / 'doc' / meson.project_name()

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DG_LOG_DOMAIN="Michelo"',
  '-DMI_VERSION="@0@"'.format(meson.project_version()),
  '-DMI_APP_ID="@0@"'.format(app_id),
  '-DCL_TARGET_OPENCL_VERSION=120',
  # One API level serves Debian 12 and current GNOME: nothing newer, no later deprecations.
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
  '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
  '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
  '-DADW_VERSION_MAX_ALLOWED=ADW_VERSION_1_2',
  cc.get_supported_arguments(
    '-Wformat=2', '-Wmissing-prototypes', '-Wshadow', '-Wstrict-prototypes', '-Wundef', '-Wvla',
    '-Wwrite-strings', '-Wno-unused-parameter', '-Wno-missing-field-initializers',
    '-Wno-format-nonliteral', '-fno-math-errno',
  ),
  language: 'c',
)

# nifti_clib ships no pkg-config file, and its headers include each other by bare name.
nifti_includes = []
foreach folder : [get_option('prefix') / 'include/nifti', '/usr/include/nifti']
  if import('fs').is_dir(folder)
    nifti_includes += ['-isystem', folder]
    break
  endif
endforeach

core_deps = [
  cc.find_library('m'),
  declare_dependency(
    compile_args: nifti_includes,
    dependencies: [cc.find_library('nifti2'), cc.find_library('znz')],
  ),
  dependency('gio-2.0', version: '>= 2.74', include_type: 'system'),
]
foreach name : ['OpenCL', 'cairo', 'pangocairo', 'hdf5', 'jansson', 'kissfft-float', 'libpng',
                'libtiff-4', 'libxml-2.0', 'libzip', 'zlib']
  core_deps += dependency(name, method: 'pkg-config', include_type: 'system')
endforeach
# Built with CMake, matio has no pkg-config file.
matio = dependency('matio', method: 'pkg-config', include_type: 'system', required: false)
core_deps += matio.found() ? matio : cc.find_library('matio', has_headers: 'matio.h')

window_deps = []
if get_option('window')
  window_deps = [
    dependency('gtk4', version: '>= 4.8', include_type: 'system'),
    dependency('libadwaita-1', version: '>= 1.2', include_type: 'system'),
    dependency('epoxy', include_type: 'system'),
    cc.find_library('dl', required: false),
  ]
endif

# Files compiled into the programs, by their path from the top of the tree.
core_resources = []
window_resources = []
# Files that are generated for installing, which tests/package checks.
package_files = []
subdir('kernels')
subdir('data')
subdir('ui')
subdir('src')
subdir('po')
subdir('data/cli')
install_data('LICENSE', 'README.md', install_dir: doc_dir)
install_subdir('docs', install_dir: doc_dir)

if get_option('tests')
  subdir('tests')
endif
