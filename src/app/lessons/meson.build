window_sources += files('lesson-panel.c', 'magnifier.c')
