core_sources += files('example.c', 'export.c', 'report.c', 'shown.c', 'sources.c')
