core_tests += {'operators': files('test-composition.c')}
core_tests += {'accumulator': files('test-accumulator.c')}
subdir('ct')
subdir('pet')
subdir('plain')
subdir('sinogram')
subdir('stream')
subdir('oclgrind')
