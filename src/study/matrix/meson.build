core_sources += files('export.c', 'probe.c')
