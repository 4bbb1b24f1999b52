core_sources += files('share.c')
