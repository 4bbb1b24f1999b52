window_sources += files(
  'axis-panel.c', 'data-overlay.c', 'data-page.c', 'picture-maker.c', 'scanner-drawing.c',
  'scanner-page.c', 'slider.c',
)
