core_tests += {'operators': files('test-composition.c')}
subdir('ct')
subdir('pet')
subdir('sinogram')
