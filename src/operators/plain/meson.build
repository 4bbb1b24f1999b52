core_sources += files('ct.c', 'fbp.c', 'pet.c', 'rows.c', 'tof.c', 'trace.c')
