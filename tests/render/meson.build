view_helpers = files('views.c')
window_tests += {
  'portal': files('test-portal.c'),
  'sharing': files('test-sharing.c') + view_helpers,
  'views': files('test-views.c') + view_helpers,
}

test_needs += shared_module('sharing-layer', 'sharing-layer.c', kwargs: layer_options)
