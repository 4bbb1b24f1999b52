core_sources += files('den.c', 'formats.c', 'hdf5-file.c')
