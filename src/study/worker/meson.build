core_sources += files('download.c', 'worker.c')
