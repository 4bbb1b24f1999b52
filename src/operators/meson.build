core_sources += files('chain.c', 'operator.c', 'weighted.c')
subdir('ct')
subdir('pet')
subdir('sinogram')
