window_sources += files(
  'acquisition-page.c', 'em-page.c', 'line-page.c', 'page.c', 'player.c', 'projectors-page.c',
  'voxel-drawing.c', 'voxel-page.c',
)
