view_helpers = files('views.c')
window_tests += {
  'portal': files('test-portal.c'),
  'sharing': files('test-sharing.c') + view_helpers,
  'views': files('test-views.c') + view_helpers,
}

test_needs += shared_module('sharing-layer', 'sharing-layer.c',
  include_directories: '..',
  dependencies: [
    dependency('glib-2.0', include_type: 'system'),
    dependency('OpenCL', include_type: 'system').partial_dependency(compile_args: true),
    cc.find_library('dl', required: false),
  ],
)
