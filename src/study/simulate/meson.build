core_sources += files('ct.c', 'examples.c', 'panels.c', 'pet.c', 'sequence.c', 'settings.c', 'simulation.c', 'truth.c')
