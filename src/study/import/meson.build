core_sources += files('design.c', 'preview.c')
