window_sources += files(
  'axis-panel.c', 'data-overlay.c', 'data-page.c', 'pane-layout.c', 'picture-maker.c',
  'scanner-drawing.c', 'scanner-page.c',
)
