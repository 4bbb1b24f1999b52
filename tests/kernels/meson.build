# Kernels of the tests' own, which mi_kernel_get() finds as "tests/NAME".
test_kernels = static_library('test-kernels',
  gnome.compile_resources('test-kernels', 'kernels.gresource.xml', c_name: 'mi_tests'),
  dependencies: core_deps,
)
