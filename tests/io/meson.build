core_tests += {'io': files('test-io.c')}
subdir('ct')
subdir('image')
subdir('pet')
