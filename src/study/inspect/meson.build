core_sources += files('example.c', 'export.c', 'export-picture.c', 'report.c', 'shown.c',
                      'sources.c')
