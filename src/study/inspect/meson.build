core_sources += files('example.c', 'export.c', 'report.c', 'sources.c')
