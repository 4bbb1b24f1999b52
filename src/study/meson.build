core_sources += files(
  'cache.c',
  'common-settings.c',
  'dynamic.c',
  'examples.c',
  'grid-choice.c',
  'result.c',
  'run.c',
  'scan.c',
  'study.c',
  'volume.c',
)
subdir('pet')
subdir('ct')
subdir('inspect')
subdir('lab')
subdir('worker')
