core_sources += files('geometry.c', 'orbit.c')
