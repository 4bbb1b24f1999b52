core_tests += {
  'ct-operators': files('main.c', 'scenes.c', 'test-contexts.c', 'test-cuts.c', 'test-fbp.c',
                        'test-rays.c', 'test-reference.c', 'test-refinement.c', 'test-slabs.c'),
}
