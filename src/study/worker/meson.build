core_sources += files('download.c', 'peek.c', 'worker.c')
