window_sources += files(
  'data-actions.c', 'data-page.c', 'detector-panel.c', 'findings-panel.c', 'inspection-picks.c',
  'inspection-pictures.c', 'inspection.c', 'michelogram-view.c', 'parts.c', 'profile-panel.c',
  'scanner-drawing.c', 'scanner-page.c', 'sinogram-view.c', 'tof-panel.c', 'view-bar.c',
)
