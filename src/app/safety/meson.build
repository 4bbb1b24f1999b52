window_sources += files('document-work.c', 'guard.c', 'rescue-bar.c')
