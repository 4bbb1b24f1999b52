core_tests += {
  'ct-operators': files('main.c', 'scenes.c', 'test-fbp.c', 'test-rays.c'),
}
