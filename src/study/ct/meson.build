core_sources += files(
  'advice.c', 'commands.c', 'example.c', 'load-axis.c', 'load-data.c', 'load-geometry.c',
  'load-orbit.c', 'memory.c', 'modality.c', 'pictures.c', 'problem.c', 'settings.c',
  'settings-geometry.c', 'settings-list.c', 'system.c',
)
