core_sources += files('formats.c', 'grid-json.c', 'nifti.c', 'orientation.c')
