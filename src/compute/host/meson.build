core_sources += files('context.c', 'launch.c', 'members.c', 'storage.c')

# The kernels that run on the host are compiled as C twice, once for each precision.
host_kernel_sources = ['index.c']
foreach file : host_kernels
  host_kernel_sources += file.underscorify() + '.c'
endforeach
kernel_files = []
foreach path : core_resources
  if path.startswith('kernels/')
    kernel_files += meson.project_source_root() / path
  endif
endforeach
generated = custom_target('host-kernels',
  output: host_kernel_sources,
  command: [find_program('generate.py'), meson.project_source_root() / 'kernels', '@OUTDIR@',
            host_kernels],
  depend_files: kernel_files,
)
foreach real : ['float', 'double']
  core_deps += declare_dependency(
    link_with: static_library('host-kernels-' + real, generated,
      c_args: ['-DREAL=' + real, '-Wno-unknown-pragmas', '-Wno-unused-function'],
      include_directories: include_directories('../../../kernels', '../..'),
      implicit_include_directories: false,
    ),
  )
endforeach
