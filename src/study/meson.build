core_sources += files('volume.c')
subdir('pet')
subdir('ct')
