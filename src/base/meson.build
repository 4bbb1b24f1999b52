core_sources += files(
  'array.c',
  'dynamic.c',
  'error.c',
  'grid.c',
  'image.c',
  'input-files.c',
  'memory.c',
  'parallel.c',
  'phantom.c',
  'random.c',
  'settings.c',
  'task.c',
)
