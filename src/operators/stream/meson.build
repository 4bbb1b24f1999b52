core_sources += files('plan.c', 'portion.c', 'projector.c', 'shares.c', 'tiled.c')
