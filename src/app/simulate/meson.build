window_sources += files('page.c', 'panel-grid.c', 'setting-slider.c', 'shape-editor.c')
