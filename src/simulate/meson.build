core_sources += files('designs.c', 'emission.c', 'faults.c', 'items.c', 'medium.c', 'shapes.c', 'transmission.c')
