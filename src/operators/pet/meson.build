core_sources += files('frame.c', 'lines.c', 'model.c', 'order.c', 'psf.c', 'rings.c', 'scratch.c')
