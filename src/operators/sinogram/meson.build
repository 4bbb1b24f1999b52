core_sources += files('stack.c', 'sum.c')
