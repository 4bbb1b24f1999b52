window_sources += files('button.c', 'chooser.c', 'chosen.c')
